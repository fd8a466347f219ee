// The sentences that say why, as plain text. Whatever shows one escapes it.
import { DAY_MS, HOUR_MS } from "../detection/durations.js";
import { counted, readableNumber, readableTime } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import { describeBand } from "../series/describe-point.js";
import type { Point } from "../series/point.js";
import { readableDuration } from "./endings.js";
import type { Reasons } from "./incident.js";

const NAME_LENGTH = 80;
const MOST_OTHER_METRICS = 3;

/** Other people's text as one line of at most `length` characters, with nothing that reorders what follows it. */
export function oneLine(text: string, length: number): string {
  const characters = [...text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]+/gu, " ")];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : characters.join("");
}

export const utc = (time: number | string): string =>
  `${readableTime(new Date(time).toISOString()).slice(0, "2024-01-31 09:00".length)} UTC`;

export function seriesTitle({ title }: Monitor, group: string | null): string {
  return [title, group].flatMap((name) => (name === null ? [] : oneLine(name, NAME_LENGTH))).join(", ");
}

/** The value of a bucket that is not complete is a bound, on the side on which it has left its band. */
function describeValue({ value, expectedValue, partial }: Point): string {
  const bound = value! > expectedValue! ? "at least " : "at most ";
  return `${partial ? bound : ""}${readableNumber(value)}`;
}

/** Example: `412 posts`, or `temperature 31.5`, with the band that was expected, if there is one. */
export function describeReading({ metrics }: Monitor, point: Point): { reading: string; band?: string } {
  const [name, value] = [oneLine(point.metric, NAME_LENGTH), describeValue(point)];
  const metric = metrics.find((each) => each.name === point.metric);
  if (metric?.aggregate !== "count") {
    const isNeverNegative = metric?.field === "favorite" && point.expectedValue !== null && point.expectedValue >= 0;
    const lowerMargin = isNeverNegative ? Math.min(point.lowerMargin!, point.expectedValue!) : point.lowerMargin;
    return { reading: `${name} ${value}`, band: describeBand({ ...point, lowerMargin }) };
  }
  if (point.expectedValue === null) return { reading: `${value} ${name}` };
  // A count is whole and never negative, so its band is told as the counts that it holds.
  const least = Math.max(0, Math.ceil(point.expectedValue - point.lowerMargin!));
  const most = Math.max(least, Math.floor(point.expectedValue + point.upperMargin!));
  return { reading: `${value} ${name}`, band: [...new Set([least, most])].map(readableNumber).join(" to ") };
}

function describeMove(point: Point): string {
  const name = oneLine(point.metric, NAME_LENGTH).replace(/^\p{Ll}(?!\p{Lu})/u, (letter) => letter.toUpperCase());
  const move = point.reason === "stuck" ? "is stuck at" : point.value! > point.expectedValue! ? "rose to" : "fell to";
  return `${name} ${move} ${describeValue(point)}.`;
}

const THIS_BUCKET = new Map([
  [60_000, "this minute"],
  [HOUR_MS, "this hour"],
  [DAY_MS, "today (UTC)"],
]);

function describePeak(monitor: Monitor, peak: Point, now: number): string {
  const { stepMs } = monitor;
  const { reading, band } = describeReading(monitor, peak);
  const [day, time] = utc(peak.timestamp).split(" ");
  const when = stepMs % DAY_MS === 0 ? `on ${day}` : `at ${time} UTC`;
  // Its band would only puzzle: a frozen value may well lie inside it.
  if (peak.reason === "stuck") {
    return `${oneLine(peak.metric, NAME_LENGTH)} stuck at ${describeValue(peak)} ${when}, though it normally varies.`;
  }
  if (!peak.partial) return `${reading} ${when}, expected ${band}.`;
  const soFar = `so far ${THIS_BUCKET.get(stepMs) ?? `in this span of ${readableDuration(stepMs)}`}`;
  const isRunning = now < Date.parse(peak.timestamp) + stepMs;
  return `${reading} ${isRunning ? soFar : `in an incomplete bucket ${when}`}, expected ${band} for all of it.`;
}

export interface Circumstances {
  now?: number;
  /** The number of posts behind the reasons, if they are a sample. */
  sampleSize?: number;
}

/** Example: `#Azure: 412 posts at 14:00 UTC, expected 80 to 140. Sentiment fell to 0.21. Rising: outage, login.` */
export function summariseAnomaly(
  monitor: Monitor,
  peak: Point,
  { metrics, terms }: Reasons,
  { now = Infinity, sampleSize }: Circumstances = {},
): string {
  const moved = metrics.filter(({ isAnomaly }) => isAnomaly).sort((a, b) => b.severity! - a.severity!);
  const reasons = [
    ...moved.slice(0, MOST_OTHER_METRICS).map(describeMove),
    ...(terms.length > 0 ? [`Rising: ${terms.map((term) => oneLine(term, NAME_LENGTH)).join(", ")}.`] : []),
  ];
  const sentences = [`${seriesTitle(monitor, peak.group)}: ${describePeak(monitor, peak, now)}`, ...reasons];
  if (peak.sampleSize !== undefined) sentences.push(`Estimated from a sample of ${counted(peak.sampleSize, "post")}.`);
  else if (sampleSize)
    sentences.push(`The count is exact; the rest is from a sample of ${counted(sampleSize, "post")}.`);
  return sentences.join(" ");
}

/** `last` is the latest bucket with an event. It follows `start` if the series has been heard from, but not steadily. */
export function summariseSilence(monitor: Monitor, group: string | null, start: number, last: number): string {
  const what =
    last < start ? `no events since ${utc(start)}` : `events come and go since ${utc(start)}, last at ${utc(last)}`;
  return `${seriesTitle(monitor, group)}: ${what}.`;
}

/** Example of `what`: `the source has been failing`. */
export function summariseTrouble(monitor: Monitor, what: string, start: number, advice: string | null): string {
  return `${seriesTitle(monitor, null)}: ${what} since ${utc(start)}.${advice ? ` ${oneLine(advice, 400)}` : ""}`;
}
