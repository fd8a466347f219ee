// One answer's size is limited, and a request that is sure to pass the limit is refused before its rows are read.
import { bucketRange, readTotalsRows } from "../aggregates/aggregate-rows.js";
import { intersect, union, type Interval } from "../series/intervals.js";
import type { Storage } from "../storage/table.js";
import type { ShardState } from "./shard-state.js";

/** After this many buckets without an event a series has ended, and has no points until its next event. */
export const LONGEST_SILENCE = 10_000;
export const MAX_POINTS = 250_000;

export class TooManyPointsError extends Error {}

/** Returns the function that adds to a count of points, and throws once they are too many. */
export function limitPoints(): (more: number) => void {
  let points = 0;
  return (more) => {
    if ((points += more) <= MAX_POINTS) return;
    throw new TooManyPointsError(
      `One answer holds at most ${MAX_POINTS} points: ask for a shorter range, one metric or one group.`,
    );
  };
}

/**
 * Reports the buckets that some groups of a shard are sure to have in a range, which must not reach past the present.
 * An event is followed by `LONGEST_SILENCE` points, so a look at one row in each stretch of that length is enough.
 */
export async function countSureBuckets(
  storage: Storage,
  [shard, { extents }]: [string, ShardState],
  { groups, range, stepMs }: { groups: ReadonlySet<string>; range: Interval; stepMs: number },
  onBuckets: (more: number) => void,
): Promise<void> {
  const stretchMs = LONGEST_SILENCE * stepMs;
  const sure = new Map<string, { stretches: readonly Interval[]; buckets: number }>();
  function addEvent(group: string, bucket: number): void {
    if (bucket < range[0]) return;
    const known = sure.get(group) ?? { stretches: [], buckets: 0 };
    const stretches = intersect(union(known.stretches, [[bucket, bucket + stretchMs]]), [range]);
    const buckets = stretches.reduce((sum, [from, to]) => sum + (to - from) / stepMs, 0);
    sure.set(group, { stretches, buckets });
    onBuckets(buckets - known.buckets);
  }

  for (const group of groups) {
    const extent = extents.get(group);
    if (extent) for (const bucket of [Math.max(extent.first, range[0]), extent.last]) addEvent(group, bucket);
  }
  for (let from = range[0]; from < range[1];) {
    const rows = await storage.aggregates.list(shard, { ...bucketRange(from, range[1]), limit: 1 });
    const [found] = readTotalsRows(rows, groups);
    if (found === undefined) return;
    const [bucket, totals] = found;
    for (const group of totals.keys()) addEvent(group, bucket);
    from = bucket + stretchMs;
  }
}
