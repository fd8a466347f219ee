import type { Monitor } from "../monitors/monitor.js";
import { readGroups } from "../aggregates/groups.js";
import { shardsOf } from "../series/shards.js";
import { readShardState, SHARD_STATE_KEY, type ShardState } from "./verdict-rows.js";
import type { Storage } from "../storage/table.js";

/** How far the judge has come in each of a monitor's shards. Verdicts that are read afterwards are at least as new. */
export async function readShards(storage: Storage, monitor: Monitor): Promise<Map<string, ShardState>> {
  const shards = [...shardsOf(monitor, await readGroups(storage, monitor)).keys()];
  const rows = await Promise.all(shards.map((shard) => storage.verdicts.read(shard, SHARD_STATE_KEY)));
  return new Map(shards.map((shard, index) => [shard, readShardState(rows[index])]));
}
