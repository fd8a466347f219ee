import type { DeliveredEvent } from "../events/read-batch.js";
import type { RunContext } from "../series/run-context.js";
import { MAX_CONFLICTS } from "../storage/documents.js";
import { fitsRow, intoTransactions } from "../storage/limits.js";
import type { Table } from "../storage/table.js";
import { changedBucketsRow } from "./aggregate-rows.js";
import { bucketOf } from "../series/buckets.js";
import { foldBucket, type BucketWork, type FoldedBucket } from "./fold-bucket.js";
import { sortIdEvents } from "./fold-ids.js";
import { BUCKETS_PER_ROUND, readBuckets } from "./read-buckets.js";
import { groupInto } from "../series/group-into.js";
import { union, type Interval } from "../series/intervals.js";

export interface UpsertHooks {
  /** Nothing is written before this resolves. Reading and folding need not wait. */
  mayWrite: Promise<void>;
  /** Hears of the events that were new, once they are stored. */
  onAdded: (count: number) => void;
  /** Takes the events for which their bucket has no room. */
  onFull: (events: DeliveredEvent[]) => Promise<void>;
}

type Pending = Map<number, BucketWork>;

function planWork(events: readonly DeliveredEvent[], stepMs: number): Pending {
  const buckets = [...groupInto(events, ({ time }) => bucketOf(time, stepMs))].sort((a, b) => a[0] - b[0]);
  return new Map(
    buckets.map(([bucket, inBucket]) => {
      const withoutId = inBucket.filter(({ id }) => id === undefined);
      return [bucket, { bucket, withoutId, withId: sortIdEvents(inBucket.filter(({ id }) => id !== undefined)) }];
    }),
  );
}

async function foldRound(table: Table, shard: string, stepMs: number, pending: Pending): Promise<FoldedBucket[]> {
  const round = [...pending.values()].slice(0, BUCKETS_PER_ROUND);
  const wanted = round.map(({ bucket, withId }) => ({ bucket, ids: withId.map(({ entry }) => entry) }));
  const { buckets, pages } = await readBuckets(table, shard, stepMs, wanted);
  return buckets.map(({ row, detail }, index) => foldBucket(round[index]!, row, detail, pages));
}

function movePast(pending: Pending, { bucket, rest }: FoldedBucket): void {
  if (rest.length > 0) pending.set(bucket, { bucket, withoutId: [], withId: rest });
  else pending.delete(bucket);
}

const hasRoom = ({ changes }: FoldedBucket): boolean => changes.every(fitsRow);

/** Tells, without a write, which events a shard has yet to count, and whether their buckets have room for them. */
export async function tryOut(
  { storage }: RunContext,
  shard: string,
  stepMs: number,
  events: readonly DeliveredEvent[],
): Promise<{ uncounted: readonly DeliveredEvent[]; fits: boolean }> {
  const result = { uncounted: [] as DeliveredEvent[], fits: true };
  for (const pending = planWork(events, stepMs); pending.size > 0;) {
    for (const folded of await foldRound(storage.aggregates, shard, stepMs, pending)) {
      result.uncounted = result.uncounted.concat(folded.applied);
      result.fits &&= hasRoom(folded);
      movePast(pending, folded);
    }
  }
  return result;
}

/** Counts one hub partition's events into one shard's buckets. Running it again, or twice at once, changes nothing. */
export async function upsertShard(
  { storage, sleep }: RunContext,
  shard: string,
  stepMs: number,
  events: readonly DeliveredEvent[],
  { mayWrite, onAdded, onFull }: UpsertHooks,
): Promise<void> {
  const pending = planWork(events, stepMs);
  let conflicts = 0;

  while (pending.size > 0) {
    const round = await foldRound(storage.aggregates, shard, stepMs, pending);
    await mayWrite;
    for (const folded of round.filter((each) => !hasRoom(each))) {
      await onFull(folded.applied);
      movePast(pending, folded);
    }

    for (const buckets of intoTransactions(round.filter(hasRoom), ({ changes }) => changes, 1)) {
      const changed = union(
        buckets.filter((each) => each.totalsChanged).map(({ bucket }): Interval => [bucket, bucket + stepMs]),
      );
      const changes = buckets
        .flatMap((each) => each.changes)
        .concat(changed.length > 0 ? changedBucketsRow(changed) : []);
      if (!(await storage.aggregates.write(shard, changes))) {
        if (++conflicts === MAX_CONFLICTS)
          throw new Error(`The shard ${shard} kept changing under ${conflicts} attempts.`);
        await sleep(Math.random() * 20 * conflicts);
        continue;
      }
      conflicts = 0;
      for (const folded of buckets) {
        onAdded(folded.added);
        movePast(pending, folded);
      }
    }
  }
}
