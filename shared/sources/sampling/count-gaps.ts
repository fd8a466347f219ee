import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../detection/durations.js";
import type { EventBody, Marker } from "../../events/event-format.js";
import { publishEvents } from "../../events/publish-events.js";
import { bucketFrom, bucketOf } from "../../series/buckets.js";
import { contains, intersect, subtract, union, type Interval, type Intervals } from "../../series/intervals.js";
import { countWithinBudget } from "../budget.js";
import { mark } from "../cover-page.js";
import { addToPace, type Cursor } from "../cursor.js";
import { backOff, type Poll } from "../poll.js";
import type { Period } from "../source.js";
import { clipPeriods, sumPosts } from "./pick-windows.js";

/** How many posts there were in each minute or hour before `to`. */
export interface Counts {
  to: number;
  periods: Period[];
}

/** The time before `to` that has been neither read nor counted. */
export function findGaps({ cursor, timeline, monitor }: Poll, to: number): Intervals {
  const oldest = bucketFrom(Math.max(cursor.from, timeline.floor), monitor.stepMs);
  return subtract(union([[oldest, to]]), union(cursor.read, cursor.counted));
}

/**
 * Buys the counts for the gaps before `to`, from the start of their first bucket. On the first run, and once a day,
 * the same request also measures the query's size.
 */
export async function buyCounts(poll: Poll, to: number): Promise<Counts> {
  const { context, monitor, source, cursor, progress } = poll;
  const gaps = findGaps(poll, to);
  const start = gaps[0]?.[0] ?? to;
  const measures = cursor.pace.ms === 0 || start < bucketOf(to, DAY_MS);
  const from = Math.min(bucketOf(start, monitor.stepMs), measures ? to - DAY_MS : Infinity);
  // Minutes show where to sample, but a week of them is a large answer.
  const periodMs = to - from > DAY_MS && monitor.stepMs % HOUR_MS === 0 ? HOUR_MS : MINUTE_MS;

  // Stored first, so that a process that keeps dying cannot spend the day's counts.
  await poll.save((stored) => backOff(stored, poll));
  const periods = await countWithinBudget(context, monitor, source, { from, to, periodMs });
  progress.pages++;
  const posts = gaps.reduce((sum, gap) => sum + sumPosts(clipPeriods(periods, gap)), 0);
  progress.counted += Math.round(posts);
  const ms = gaps.reduce((sum, [from, to]) => sum + to - from, 0);
  const pace = measures
    ? { posts: sumPosts(clipPeriods(periods, [to - DAY_MS, to])), ms: DAY_MS }
    : addToPace(cursor.pace, posts, ms);
  await poll.save((stored) => ({ ...stored, pace }));
  return { to, periods };
}

/** The volume of each bucket that a gap touches. It is that of all the bucket so far, whatever was read of it. */
export function volumesOf(periods: readonly Period[], gaps: Intervals, stepMs: number): Map<number, number> {
  const buckets = union(gaps.map(([from, to]): Interval => [bucketOf(from, stepMs), to]));
  const volumes = new Map<number, number>();
  for (const { from, posts } of periods) {
    const bucket = bucketOf(from, stepMs);
    if (posts > 0 && contains(buckets, bucket)) volumes.set(bucket, (volumes.get(bucket) ?? 0) + posts);
  }
  return volumes;
}

export interface CountedGaps {
  gaps: Intervals;
  volumes: ReadonlyMap<number, number>;
  /** The sample goes first, so that it is there when a volume raises an alert. */
  posts: readonly EventBody[];
  /** Likes before this time can no longer be read at their age. */
  late: number | undefined;
}

/** Puts the volumes on the hub, and then stores the gaps as counted, together with `change`. */
export async function publishCounts(
  poll: Poll,
  { gaps, volumes, posts, late }: CountedGaps,
  change: (cursor: Cursor) => Cursor = (cursor) => cursor,
): Promise<void> {
  const { hub, monitor, cursor, timeline, progress } = poll;
  const counts = [...volumes].map(([bucket, volume]) => ({
    timestamp: new Date(bucket).toISOString(),
    spikewatch: { volume },
  }));
  const markers: Marker[] = [
    ...mark("history", gaps, 0, cursor.liveFrom),
    ...mark("lateLikes", gaps, 0, late ?? 0),
    ...mark("read", gaps, 0, Infinity),
  ];
  await publishEvents(hub, monitor, [...posts, ...counts], markers);
  progress.events += posts.length;
  await poll.save((stored) => {
    const counted = intersect(union(stored.counted, gaps), [[timeline.floor, Infinity]]);
    return change({ ...stored, counted, costlyFailures: 0, retryAt: 0 });
  });
}
