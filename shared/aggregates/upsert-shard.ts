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

export interface UpsertResult {
  added: number;
  /** Events whose bucket has outgrown a row. */
  refused: DeliveredEvent[];
}

function planWork(events: readonly DeliveredEvent[], stepMs: number): Map<number, BucketWork> {
  const buckets = [...groupInto(events, ({ time }) => bucketOf(time, stepMs))].sort((a, b) => a[0] - b[0]);
  return new Map(
    buckets.map(([bucket, inBucket]) => {
      const withoutId = inBucket.filter(({ id }) => id === undefined);
      return [bucket, { bucket, withoutId, withId: sortIdEvents(inBucket.filter(({ id }) => id !== undefined)) }];
    }),
  );
}

async function readAndFold(table: Table, shard: string, stepMs: number, round: BucketWork[]): Promise<FoldedBucket[]> {
  const wanted = round.map(({ bucket, withId }) => ({ bucket, ids: withId.map(({ entry }) => entry) }));
  const { buckets, pages } = await readBuckets(table, shard, stepMs, wanted);
  return buckets.map(({ row, detail }, index) => foldBucket(round[index]!, row, detail, pages));
}

/** Counts one hub partition's events into one shard's buckets. Running it again, or twice at once, changes nothing. */
export async function upsertShard(
  { storage, sleep }: RunContext,
  shard: string,
  stepMs: number,
  events: readonly DeliveredEvent[],
): Promise<UpsertResult> {
  const pending = planWork(events, stepMs);
  const result: UpsertResult = { added: 0, refused: [] };
  let conflicts = 0;

  while (pending.size > 0) {
    const round = [...pending.values()].slice(0, BUCKETS_PER_ROUND);
    const folded = await readAndFold(storage.aggregates, shard, stepMs, round);
    for (const { bucket } of folded.filter(({ changes }) => !changes.every(fitsRow))) {
      const { withoutId, withId } = pending.get(bucket)!;
      result.refused = result.refused.concat(
        withoutId,
        withId.map(({ event }) => event),
      );
      pending.delete(bucket);
    }

    const fitting = folded.filter(({ bucket }) => pending.has(bucket));
    for (const buckets of intoTransactions(fitting, ({ changes }) => changes, 1)) {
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
      for (const { bucket, added, rest } of buckets) {
        result.added += added;
        if (rest.length > 0) pending.set(bucket, { bucket, withoutId: [], withId: rest });
        else pending.delete(bucket);
      }
    }
  }
  return result;
}
