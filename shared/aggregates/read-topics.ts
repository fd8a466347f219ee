import type { Monitor } from "../monitors/monitor.js";
import type { Storage } from "../storage/table.js";
import { bucketOfRow, bucketRange, readBucketDetail } from "./aggregate-rows.js";
import type { Interval } from "../series/intervals.js";
import { shardsOf } from "../series/shards.js";
import type { Topics } from "./topics.js";

/** The topics of some groups, by group and then bucket. A bucket without texts or liked posts has none. */
export async function readTopics(
  storage: Storage,
  monitor: Monitor,
  groups: readonly string[],
  [from, to]: Interval,
): Promise<Map<string, Map<number, Topics>>> {
  const found = new Map(groups.map((group) => [group, new Map<number, Topics>()]));
  for (const shard of shardsOf(monitor, groups).keys()) {
    for (const row of await storage.aggregates.list(shard, { ...bucketRange(from, to), withBulk: true })) {
      const bucket = bucketOfRow(row);
      for (const [group, topics] of readBucketDetail(row).topics) found.get(group)?.set(bucket, topics);
    }
  }
  return found;
}
