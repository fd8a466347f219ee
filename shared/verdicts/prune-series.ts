import type { Monitor } from "../monitors/monitor.js";
import { updateDocument } from "../storage/documents.js";
import { removeRange } from "../storage/rows.js";
import type { Storage } from "../storage/table.js";
import {
  bucketRange,
  CHANGED_BUCKETS,
  pagesBefore,
  readChangedBuckets,
  readTotalsRows,
} from "../aggregates/aggregate-rows.js";
import { groupsPlace } from "../aggregates/groups.js";
import { intersect, union } from "../series/intervals.js";
import { allShards } from "../series/shards.js";
import { fromStoredState, NO_SHARD_STATE, SHARD_STATE_KEY, toStoredState, type ShardState } from "./verdict-rows.js";

async function updateState(
  storage: Storage,
  shard: string,
  change: (state: ShardState) => Partial<ShardState> | undefined,
): Promise<ShardState> {
  const place = { table: storage.verdicts, partition: shard, key: SHARD_STATE_KEY, initial: NO_SHARD_STATE };
  const updated = await updateDocument(place, (stored) => {
    const state = fromStoredState(stored);
    const fields = change(state);
    return fields ? toStoredState({ ...state, ...fields, revision: state.revision + 1 }) : stored;
  });
  return fromStoredState(updated);
}

/** Tells the judge where the series now start, and resolves to the groups that have no event left. */
async function moveStart(storage: Storage, shard: string, before: number): Promise<string[]> {
  const changed = readChangedBuckets(await storage.aggregates.list(shard, CHANGED_BUCKETS));
  const state = await updateState(storage, shard, ({ keptFrom, unjudged }) =>
    keptFrom >= before ? undefined : { keptFrom: before, unjudged: intersect(unjudged, [[before, Infinity]]) },
  );
  const ended = new Set([...state.extents].filter(([, { last }]) => last < before).map(([group]) => group));
  // A group may have come back since the judge last looked.
  for (const [from, to] of ended.size > 0 ? intersect(union(changed, state.unjudged), [[before, Infinity]]) : []) {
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
    await updateState(storage, shard, ({ extents }) => ({
      extents: new Map([...extents].filter(([, { last }]) => last >= before)),
    }));
  }
  return removed;
}
