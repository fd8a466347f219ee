import type { Monitor } from "../../shared/monitors/monitor.js";
import { bucketFrom, bucketOf } from "../../shared/series/buckets.js";
import type { Span } from "../data/queries.js";
import { DAY_MS, HOUR_MS } from "../words/time.js";

const LENGTHS = {
  "1h": HOUR_MS,
  "3h": 3 * HOUR_MS,
  "12h": 12 * HOUR_MS,
  "24h": DAY_MS,
  "3d": 3 * DAY_MS,
  "7d": 7 * DAY_MS,
  "30d": 30 * DAY_MS,
  "90d": 90 * DAY_MS,
  "1y": 365 * DAY_MS,
};

const FEWEST_BUCKETS = 6;
/** A week of minutes: ten to a pixel, and with 20 metrics near the most that one answer holds. */
export const MOST_BUCKETS = 10_080;
const FEWEST_IN_A_RANGE = 24;
/** Hours get a week, which shows their rhythm whole. */
const FEWEST_BY_DEFAULT = 90;

export interface Range {
  name: string;
  lengthMs: number;
}

/** The time that a series has data for. */
export interface Reach {
  stepMs: number;
  first: number | undefined;
  end: number;
}

/** The ranges that suit a bucket length, the shortest first. */
export function rangesFor(stepMs: number): Range[] {
  const suited = Object.entries(LENGTHS)
    .map(([name, lengthMs]) => ({ name, lengthMs }))
    .filter(({ lengthMs }) => lengthMs >= FEWEST_IN_A_RANGE * stepMs && lengthMs < MOST_BUCKETS * stepMs);
  return [...suited, { name: "Max", lengthMs: MOST_BUCKETS * stepMs }];
}

export function chooseRange(stepMs: number, name: string | undefined): Range {
  const ranges = rangesFor(stepMs);
  return (
    ranges.find((range) => range.name === name) ??
    ranges.find(({ lengthMs }) => lengthMs >= FEWEST_BY_DEFAULT * stepMs)!
  );
}

/** A series that is younger than the range fills the chart all the same. */
export function spanOfRange({ lengthMs }: Range, { stepMs, first = -Infinity, end }: Reach): Span {
  const from = Math.max(end - lengthMs, Math.min(first, end - FEWEST_IN_A_RANGE * stepMs));
  return [Math.max(0, bucketOf(from, stepMs)), end];
}

/** The nearest span of whole buckets that can be shown: not too short, not too long, and not after `limit`. */
export function fitSpan([from, to]: Span, stepMs: number, limit: number): Span {
  const [start, end] = [bucketOf(from, stepMs), Math.min(limit, bucketFrom(to, stepMs))];
  const length = Math.max(FEWEST_BUCKETS * stepMs, Math.min(MOST_BUCKETS * stepMs, end - start));
  const fitted = Math.max(0, Math.min(limit - length, bucketOf((start + end - length) / 2, stepMs)));
  return [fitted, fitted + length];
}

/** What re-judging from `from` on needs: the memory, and as much again, since each bucket in it was judged by its own. */
export function memoryBefore(
  { stepMs, window, memory }: Pick<Monitor, "stepMs" | "window" | "memory">,
  from: number,
): Span {
  return [Math.max(0, from - Math.min(MOST_BUCKETS, 2 * Math.max(window, memory)) * stepMs), from];
}
