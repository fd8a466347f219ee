import { CHANGED_BUCKETS, readChangedBuckets } from "../aggregates/aggregate-rows.js";
import { readGroups } from "../aggregates/groups.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketFrom } from "../series/buckets.js";
import { shardsOf } from "../series/shards.js";
import type { Storage } from "../storage/table.js";
import { readShard, readShards, type Extent } from "./shard-state.js";

/** The first and last bucket with an event of each group, as far as the judge has seen. */
export async function readExtents(storage: Storage, monitor: Monitor): Promise<Map<string, Extent>> {
  const shards = await readShards(storage, monitor);
  return new Map([...shards.values()].flatMap(({ extents }) => [...extents]));
}

/** The newest bucket in which the monitor has an event, judged or not. */
export async function readNewestBucket(storage: Storage, monitor: Monitor): Promise<number | undefined> {
  const shards = [...shardsOf(monitor, await readGroups(storage, monitor)).keys()];
  const ends = await Promise.all(
    shards.map(async (shard) => {
      // The judge removes the changed buckets only after it has stored what they said, so they are read first.
      const changed = readChangedBuckets(await storage.aggregates.list(shard, CHANGED_BUCKETS));
      return Math.max(changed.at(-1)?.[1] ?? 0, (await readShard(storage, shard)).eventsEnd);
    }),
  );
  const end = Math.max(0, ...ends);
  return end === 0 ? undefined : bucketFrom(end, monitor.stepMs) - monitor.stepMs;
}
