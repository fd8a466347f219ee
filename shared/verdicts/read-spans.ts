import { bucketRange, readTotalsRows } from "../aggregates/aggregate-rows.js";
import type { GroupTotals } from "../aggregates/totals.js";
import type { Interval } from "../series/intervals.js";
import { scanRows } from "../storage/rows.js";
import type { Storage } from "../storage/table.js";

/** A few buckets of a shard. `totals` also holds the bucket before them. */
export interface Span {
  interval: Interval;
  totals: ReadonlyMap<number, GroupTotals>;
}

/** Goes through the totals of any number of buckets, in order, and keeps those of `groups` only, if it is given. */
export async function* scanTotals(
  storage: Storage,
  shard: string,
  [from, to]: Interval,
  groups?: ReadonlySet<string>,
): AsyncGenerator<[bucket: number, totals: GroupTotals]> {
  for await (const rows of scanRows(storage.aggregates, shard, bucketRange(from, to))) {
    for (const row of rows) yield* readTotalsRows([row], groups);
  }
}

/** Hands out the entries of a scan, a stretch of time at a time. */
export function takeByTime<Value>(scan: AsyncGenerator<[bucket: number, value: Value]>): {
  nextBucket(): Promise<number>;
  takeBefore(to: number): Promise<Map<number, Value>>;
} {
  let ahead: IteratorResult<[number, Value]> | undefined;
  const peek = async (): Promise<[number, Value] | undefined> =>
    (ahead ??= await scan.next()).value as [number, Value] | undefined;
  return {
    nextBucket: async () => (await peek())?.[0] ?? Infinity,
    async takeBefore(to) {
      const taken = new Map<number, Value>();
      for (let entry; (entry = await peek()) && entry[0] < to; ahead = undefined) taken.set(...entry);
      return taken;
    },
  };
}

export interface Spacing {
  stepMs: number;
  /** The most buckets in a span. */
  length: number;
  /** No span reaches across one of these times. */
  cuts: readonly number[];
  /** Whether buckets without events can be passed over by now. */
  isAtRest: () => boolean;
}

/** Cuts an interval into spans, in order. Only the time without events and with every series at rest is left out. */
export async function* readSpans(
  storage: Storage,
  shard: string,
  [from, to]: Interval,
  { stepMs, length, cuts, isAtRest }: Spacing,
): AsyncGenerator<Span> {
  const rows = takeByTime(scanTotals(storage, shard, [from - stepMs, to]));
  let totals: Map<number, GroupTotals> = await rows.takeBefore(from);
  while (from < to) {
    const limit = Math.min(to, ...cuts.filter((cut) => cut > from));
    const start = isAtRest() ? Math.min(limit, await rows.nextBucket()) : from;
    const end = Math.min(limit, start + length * stepMs);
    const before = totals.get(start - stepMs);
    totals = await rows.takeBefore(end);
    if (before) totals.set(start - stepMs, before);
    yield { interval: [start, end], totals };
    from = end;
  }
}
