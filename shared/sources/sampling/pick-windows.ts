// X has no random sample, and a page holds at least ten posts. But the counts tell where the posts are, so a few
// seconds or minutes can be chosen that hold about as many as are wanted.
import { bucketFrom, bucketOf } from "../../series/buckets.js";
import { hashText } from "../../series/hash-text.js";
import type { Interval } from "../../series/intervals.js";
import { MAX_PAGE, MIN_PAGE } from "../budget.js";
import type { Period } from "../source.js";

/** One request of a sample. Asked again, it gives the same posts. */
export interface Window {
  from: number;
  to: number;
  limit: number;
}

/** Posts close in time are alike, so a sample takes one window for each stretch of this length. */
const STRETCH_MS = 4 * 60_000;
/** They have to be read within one run. */
const MAX_WINDOWS = 24;
/** A window can hold more than its share of a period's posts. Where all are wanted, its page has room for them. */
const PAGE_ROOM = 1.5;
/** A surge's sample is spread over at least this many minutes. */
const SURGE_WINDOWS = 5;

export const sumPosts = (periods: readonly Period[]): number => periods.reduce((sum, { posts }) => sum + posts, 0);

const density = ({ from, to, posts }: Period): number => posts / (to - from);

export const lengthOf = (periods: readonly Period[]): number =>
  periods.reduce((sum, { from, to }) => sum + to - from, 0);

/** The posts in the smallest window. That is one second, and a page cuts it short. */
export const smallestWindow = (periods: readonly Period[]): number =>
  Math.min(MIN_PAGE, Math.max(1, Math.round((sumPosts(periods) * 1000) / (lengthOf(periods) || 1))));

/** The parts of the periods inside an interval, taking each one's posts as evenly spread. */
export function clipPeriods(periods: readonly Period[], [start, end]: Interval): Period[] {
  return periods.flatMap((period) => {
    const [from, to] = [Math.max(start, period.from), Math.min(end, period.to)];
    return from < to ? { from, to, posts: (period.posts * (to - from)) / (period.to - period.from) } : [];
  });
}

/** The time by which `rank` posts have been written. In a pause, that is its end for a start, and else its start. */
function timeAt(periods: readonly Period[], rank: number, edge: "start" | "end"): number {
  for (const period of periods) {
    const isHere = edge === "start" ? rank < period.posts : rank <= period.posts;
    if (isHere) return period.from + (rank / period.posts) * (period.to - period.from);
    rank -= period.posts;
  }
  return periods.at(-1)!.to;
}

/**
 * Windows that hold about `wanted` posts, one from each equal part of the periods' posts, so that every post has the
 * same chance. The same `seed` gives the same windows, which makes a repeated run free.
 */
export function spreadWindows(periods: readonly Period[], wanted: number, seed: number): Window[] {
  const total = sumPosts(periods);
  if (total === 0 || wanted < 1) return [];
  const size = Math.min(wanted, total);
  const stretches = Math.min(MAX_WINDOWS, Math.floor(size / smallestWindow(periods)), lengthOf(periods) / STRETCH_MS);
  const parts = Math.ceil(Math.max(stretches, (size * PAGE_ROOM) / MAX_PAGE));
  const room = size === total ? PAGE_ROOM : 1;
  const partOf = (amount: number, part: number): number => Math.round((amount * part) / parts);

  return Array.from({ length: parts }, (_, part) => {
    const posts = Math.max(1, partOf(size, part + 1) - partOf(size, part));
    const slack = Math.max(0, partOf(total, part + 1) - partOf(total, part) - posts);
    const rank = partOf(total, part) + (hashText(`${seed} ${periods[0]!.from} ${part}`) % (slack + 1));
    // X takes times to the second.
    const end = Math.round(timeAt(periods, rank + posts, "end") / 1000) * 1000;
    const from = Math.min(
      Math.round(timeAt(periods, rank, "start") / 1000) * 1000,
      bucketOf(periods.at(-1)!.to - 1, 1000),
    );
    const to = Math.max(end, bucketFrom(from + 1, 1000));
    return { from, to, limit: Math.min(MAX_PAGE, Math.max(MIN_PAGE, Math.ceil(posts * room))) };
  });
}

/** Windows in the busiest periods first, since that is where a surge is. The caller stops once it has `wanted`. */
export function busiestWindows(periods: readonly Period[], wanted: number): Window[] {
  const busiest = periods
    .filter(({ posts }) => posts > 0)
    .sort((a, b) => density(b) - density(a) || b.from - a.from)
    .slice(0, MAX_WINDOWS);
  const each = Math.ceil(wanted / Math.min(SURGE_WINDOWS, busiest.length));
  return busiest.flatMap((period) => spreadWindows([period], each, -1));
}
