import { MIN_POINTS } from "../judge.js";
import { DetectionError, quote } from "./detection-error.js";
import { parseTimestamp, type Timestamp } from "./parse-timestamp.js";
import { placeOnGrid } from "./place-on-grid.js";
import type { Step } from "./step.js";

export const MAX_POINTS = 8640;
export const MAX_MAGNITUDE = 1e100;

export interface Series {
  values: number[];
  /** Each point's number of steps from the first. */
  slots: number[];
  /** The first point's date and time as written, which places the series on the calendar. */
  start?: number;
}

type Point = { timestamp?: unknown; value?: unknown };

/** Validates a request's `series`. Without a step, timestamps are optional and the points count as evenly spaced. */
export function readSeries(input: unknown, step: Step | undefined): Series {
  const points = readPoints(input);
  const values = points.map(readValue);
  const timestamps = readTimestamps(points, step !== undefined);
  if (!step) return { values, slots: values.map((_, index) => index) };

  const placement = placeOnGrid(timestamps, step);
  if ("slots" in placement) return { values, slots: placement.slots, start: timestamps[0]!.wallClock };
  throw new DetectionError(
    "InvalidSeries",
    `${nameTimestamp(points, placement.offGrid)} is not a whole number of steps of ${step.name} from ` +
      `${nameTimestamp(points, placement.onGrid)}. Correct it, or change granularity or customInterval.`,
  );
}

function readPoints(input: unknown): Point[] {
  if (input == null) {
    throw new DetectionError("RequiredSeries", "series is missing. Send an array of {timestamp, value} points.");
  }
  if (!Array.isArray(input)) {
    throw new DetectionError("BadArgument", `series is ${quote(input)}, but must be an array of {timestamp, value}.`);
  }
  if (input.length < MIN_POINTS || input.length > MAX_POINTS) {
    throw new DetectionError(
      input.length === 0 ? "BadArgument" : "InvalidSeries",
      `series has ${input.length} point${input.length === 1 ? "" : "s"}, but must have ${MIN_POINTS} to ${MAX_POINTS}.`,
    );
  }
  const stray = input.findIndex((point) => typeof point !== "object" || point === null);
  if (stray >= 0) {
    throw new DetectionError(
      "BadArgument",
      `series[${stray}] is ${quote(input[stray])}, but must be {timestamp, value}.`,
    );
  }
  return input as Point[];
}

function readValue({ value }: Point, index: number): number {
  if (typeof value !== "number" || Number.isNaN(value)) {
    throw new DetectionError(
      "BadArgument",
      `series[${index}].value is ${quote(value)}, but must be a number. Leave out a point that has no value.`,
    );
  }
  if (Math.abs(value) > MAX_MAGNITUDE) {
    throw new DetectionError("InvalidSeries", `series[${index}].value is ${value}, but must be within ±1e100.`);
  }
  return value;
}

function readTimestamps(points: readonly Point[], areRequired: boolean): Timestamp[] {
  const timestamps: Timestamp[] = [];
  let previous = { index: -1, instant: -Infinity };
  for (let index = 0; index < points.length; index++) {
    const input = points[index]!.timestamp;
    if (input == null && !areRequired) continue;
    const timestamp = parseTimestamp(input);
    if (!timestamp) {
      throw new DetectionError(
        "BadArgument",
        `series[${index}].timestamp is ${quote(input)}, but must be a date and time such as "2024-03-01T09:00:00Z".`,
      );
    }
    if (timestamp.instant <= previous.instant) {
      const [fault, fix] =
        timestamp.instant === previous.instant
          ? ["repeats", "Send one point for each time."]
          : ["is earlier than", "Sort the series by ascending time."];
      throw new DetectionError(
        "InvalidSeries",
        `${nameTimestamp(points, index)} ${fault} ${nameTimestamp(points, previous.index)}. ${fix}`,
      );
    }
    previous = { index, instant: timestamp.instant };
    timestamps.push(timestamp);
  }
  return timestamps;
}

function nameTimestamp(points: readonly Point[], index: number): string {
  return `series[${index}].timestamp (${quote(points[index]!.timestamp)})`;
}
