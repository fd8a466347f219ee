import { counted, readableNumber } from "../../shared/formats/readable.js";
import type { Metric } from "../../shared/monitors/monitor.js";
import type { Point, Status } from "../../shared/series/point.js";

const MOST_DECIMALS = 6;

export const STATUS_WORDS: Record<Status, string> = {
  open: "Not judged yet",
  normal: "Normal",
  anomaly: "Anomaly",
  "warming-up": "Warming up",
  empty: "Too few events",
  incomplete: "Incomplete",
};

/** The least that a metric's band is shown to reach: no count, of events or of likes, is below zero. */
export const floorOf = (metric?: Metric): number =>
  metric?.aggregate === "count" || metric?.field === "favorite" ? 0 : -Infinity;

export function bandOf(point: Point, metric?: Metric): [lower: number, upper: number] | undefined {
  const { expectedValue, lowerMargin, upperMargin } = point;
  if (expectedValue === null) return undefined;
  return [Math.max(floorOf(metric), expectedValue - lowerMargin!), expectedValue + upperMargin!];
}

/** Example: `80 to 140`. For a count, these are the least and the most whole numbers inside the band. */
export function describeRange(point: Point, metric?: Metric): string | undefined {
  const band = bandOf(point, metric);
  if (band === undefined) return undefined;
  if (metric?.aggregate === "count") {
    const least = Math.ceil(band[0]);
    return [...new Set([least, Math.max(least, Math.floor(band[1]))])].map(readableNumber).join(" to ");
  }
  // An edge is known to about a fiftieth of the band's width, and further digits would only be noise.
  const decimals = Math.max(0, Math.ceil(-Math.log10((band[1] - band[0]) / 50)));
  const write = (edge: number): string =>
    decimals > MOST_DECIMALS ? readableNumber(edge) : edge.toLocaleString("en-US", { maximumFractionDigits: decimals });
  return [...new Set(band.map(write))].join(" to ");
}

export function describeStatus({ status, partial, reason }: Point): string {
  if (partial) return "Early warning";
  return reason === "stuck" ? "Stuck" : STATUS_WORDS[status];
}

export const isRise = ({ value, expectedValue }: Point): boolean => value! > expectedValue!;

/** The words before an early warning's value, which the rest of its bucket can only take further. */
export function describeBound(point: Point): string | undefined {
  return point.partial && (isRise(point) ? "at least" : "at most");
}

/** The words before a value that would mislead if it stood alone. */
export function introduceValue(point: Point): string | undefined {
  return point.reason === "stuck" ? "stuck at" : point.partial && `so far ${describeBound(point)}`;
}

/** The words between a metric's name and its anomalous value. */
export function describeMove(point: Point): string {
  if (point.reason === "stuck") return "stuck at";
  return [isRise(point) ? "rose to" : "fell to", describeBound(point)].filter(Boolean).join(" ");
}

export function describeSample({ sampleSize }: Point): string | undefined {
  return sampleSize === undefined ? undefined : `from a sample of ${counted(sampleSize, "post")}`;
}

function describeBand(point: Point, metric?: Metric): string {
  // A frozen value is usually inside its band, which would only puzzle.
  if (point.reason === "stuck") return "expected to vary";
  const range = describeRange(point, metric);
  if (range === undefined) return STATUS_WORDS[point.status].toLowerCase();
  return `expected ${range}${point.partial ? " for all of it" : ""}`;
}

/** Example: `expected 80 to 140`, or why there is no band; and the sample, if the value comes from one. */
export function describeExpectation(point: Point, metric?: Metric): string {
  const sample = describeSample(point);
  return `${describeBand(point, metric)}${sample ? ` (${sample})` : ""}`;
}
