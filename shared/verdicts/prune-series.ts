import type { Monitor } from "../monitors/monitor.js";
import { updateDocument, type Place } from "../storage/documents.js";
import { removeRange } from "../storage/rows.js";
import type { Storage } from "../storage/table.js";
import { bucketRange, CHANGE_NOTES, pagesBefore, readChangeNotes, readTotalsRows } from "../aggregates/aggregate-rows.js";
import { groupsPlace } from "../aggregates/groups.js";
import { intersect, union } from "../series/intervals.js";
import { allShards } from "../series/shards.js";
import { readShardState, SHARD_STATE_KEY, type ShardState } from "./verdict-rows.js";

function statePlace(storage: Storage, shard: string): Place<ShardState> {
  return { table: storage.verdicts, partition: shard, key: SHARD_STATE_KEY, initial: readShardState(undefined) };
}

/** Tells the judge where the series now start, and resolves to the groups that have no event left. */
async function moveStart(storage: Storage, shard: string, before: number): Promise<string[]> {
  const changed = readChangeNotes(await storage.aggregates.list(shard, CHANGE_NOTES));
  const state = await updateDocument(statePlace(storage, shard), (stored) => {
    if (stored.keptFrom >= before) return stored;
    const pending = intersect(stored.pending, [[before, Infinity]]);
    return { ...stored, keptFrom: before, pending, revision: stored.revision + 1 };
  });
  const ended = new Set(state.extents.filter(([, [, last]]) => last < before).map(([group]) => group));
  // A group may have come back since the judge last looked.
  for (const [from, to] of ended.size > 0 ? intersect(union(changed, state.pending), [[before, Infinity]]) : []) {
    const totals = readTotalsRows(await storage.aggregates.list(shard, bucketRange(from, to)));
    for (const groups of totals.values()) for (const group of groups.keys()) ended.delete(group);
  }
  return [...ended];
}

/** Removes a monitor's buckets before a time, frees the places of groups that have none left, and counts the rows. */
export async function pruneSeries(storage: Storage, monitor: Monitor, before: number): Promise<number> {
  let removed = 0;
  for (const shard of allShards(monitor)) {
    const ended = new Set(await moveStart(storage, shard, before));
    removed += await removeRange(storage.verdicts, shard, bucketRange(0, before));
    removed += await removeRange(storage.aggregates, shard, bucketRange(0, before));
    removed += await removeRange(storage.aggregates, shard, pagesBefore(before));
    if (monitor.groupBy === undefined || ended.size === 0) continue;
    await updateDocument(groupsPlace(storage, monitor), (groups) => groups.filter((group) => !ended.has(group)));
    await updateDocument(statePlace(storage, shard), (state) => ({
      ...state,
      extents: state.extents.filter(([, [, last]]) => last >= before),
      revision: state.revision + 1,
    }));
  }
  return removed;
}
