import { bucketRange, CHANGED_BUCKETS, pagesBefore, readChangedBuckets } from "../aggregates/aggregate-rows.js";
import { updateGroups } from "../aggregates/groups.js";
import type { Monitor } from "../monitors/monitor.js";
import { intersect, union } from "../series/intervals.js";
import type { RunContext } from "../series/run-context.js";
import { allShards } from "../series/shards.js";
import { removeRange } from "../storage/rows.js";
import type { Storage } from "../storage/table.js";
import { scanTotals } from "./read-spans.js";
import { readShard, withShard } from "./shard-state.js";

/** The groups with an event from `from` on, whether or not the judge has seen it. */
async function findLiving(storage: Storage, shard: string, from: number): Promise<Set<string>> {
  // The judge removes the changed buckets only after it has stored them as unjudged, so they are read first.
  const changed = readChangedBuckets(await storage.aggregates.list(shard, CHANGED_BUCKETS));
  const { extents, unjudged } = await readShard(storage, shard);
  const living = new Set([...extents].filter(([, { last }]) => last >= from).map(([group]) => group));
  for (const interval of intersect(union(changed, unjudged), [[from, Infinity]])) {
    for await (const [, groups] of scanTotals(storage, shard, interval))
      for (const group of groups.keys()) living.add(group);
  }
  return living;
}

/**
 * Frees the places of the groups that have no event left. One can come back at any moment, so this looks again after
 * dropping it, as the aggregator admits again after writing. One of the two then sees what the other did.
 */
async function dropEndedGroups(context: RunContext, monitor: Monitor, shard: string, before: number): Promise<void> {
  const { storage } = context;
  const { extents } = await readShard(storage, shard);
  const ended = new Set([...extents].filter(([, { last }]) => last < before).map(([group]) => group));
  if (ended.size === 0) return;
  for (const group of await findLiving(storage, shard, before)) ended.delete(group);
  await updateGroups(storage, monitor, (groups) => groups.filter((group) => !ended.has(group)));
  const living = await findLiving(storage, shard, before);
  await updateGroups(storage, monitor, (groups) => [...new Set([...groups, ...living])]);
  await withShard(context, shard, ({ state, commit }) =>
    commit({ ...state, extents: new Map([...state.extents].filter(([, { last }]) => last >= before)) }),
  );
}

/** Removes a monitor's buckets before a time, frees the places of groups that have none left, and counts the rows. */
export async function pruneSeries(context: RunContext, monitor: Monitor, before: number): Promise<number> {
  const { storage } = context;
  let removed = 0;
  for (const shard of allShards(monitor)) {
    await withShard(context, shard, async ({ state, commit }) => {
      if (state.keptFrom >= before) return;
      const checkpoints = state.checkpoints.filter(({ at }) => at >= before);
      await commit({
        ...state,
        keptFrom: before,
        checkpoints,
        unjudged: intersect(state.unjudged, [[before, Infinity]]),
      });
    });
    removed += await removeRange(storage.verdicts, shard, bucketRange(0, before));
    removed += await removeRange(storage.aggregates, shard, bucketRange(0, before));
    removed += await removeRange(storage.aggregates, shard, pagesBefore(before));
    if (monitor.groupBy !== undefined) await dropEndedGroups(context, monitor, shard, before);
  }
  return removed;
}
