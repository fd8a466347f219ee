// The sentences that say why, as plain text. Whatever shows one escapes it.
import { DAY_MS } from "../detection/durations.js";
import { readableNumber, readableTime } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import { describeBand } from "../series/describe-point.js";
import type { Point } from "../series/point.js";
import type { SourceHealth } from "../sources/source-health.js";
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

/** Example: `412 posts`, or `temperature 31.5`, with the band that was expected, if there is one. */
export function describeReading({ metrics }: Monitor, point: Point): { reading: string; band?: string } {
  const [name, value] = [oneLine(point.metric, NAME_LENGTH), readableNumber(point.value)];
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

function describeMove({ metric, value, expectedValue }: Point): string {
  const name = oneLine(metric, NAME_LENGTH).replace(/^\p{Ll}(?!\p{Lu})/u, (letter) => letter.toUpperCase());
  return `${name} ${value! > expectedValue! ? "rose" : "fell"} to ${readableNumber(value)}.`;
}

/** Example: `#Azure: 412 posts at 14:00 UTC, expected 80 to 140. Sentiment fell to 0.21. Rising: outage, login.` */
export function summariseAnomaly(monitor: Monitor, peak: Point, { metrics, terms }: Reasons): string {
  const { reading, band } = describeReading(monitor, peak);
  const [day, time] = utc(peak.timestamp).split(" ");
  const when = monitor.stepMs % DAY_MS === 0 ? `on ${day}` : `at ${time} UTC`;
  const moved = metrics.filter(({ isAnomaly }) => isAnomaly).sort((a, b) => b.severity! - a.severity!);
  return [
    `${seriesTitle(monitor, peak.group)}: ${reading} ${when}, expected ${band}.`,
    ...moved.slice(0, MOST_OTHER_METRICS).map(describeMove),
    ...(terms.length > 0 ? [`Rising: ${terms.map((term) => oneLine(term, NAME_LENGTH)).join(", ")}.`] : []),
  ].join(" ");
}

export function summariseSilence(monitor: Monitor, group: string | null, start: number): string {
  return `${seriesTitle(monitor, group)}: no events since ${utc(start)}.`;
}

export function summariseSource(monitor: Monitor, { state, message }: SourceHealth, start: number): string {
  const trouble = state === "out-of-budget" ? "out of budget" : state;
  const advice = message ? ` ${oneLine(message, 400)}` : "";
  return `${seriesTitle(monitor, null)}: the source has been ${trouble} since ${utc(start)}.${advice}`;
}
