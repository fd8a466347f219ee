// Data of format 1 does not say which fields it was counted with, so that is worked out once from its rows.
import { MAX_AHEAD_MS, type MonitorEvent } from "../events/read-event.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import type { Collection } from "../series/collection.js";
import type { RunContext } from "../series/run-context.js";
import { allShards } from "../series/shards.js";
import type { Table } from "../storage/table.js";
import { bucketOfRow, bucketRange, readTotalsRows } from "./aggregate-rows.js";

const RECENT_BUCKETS = 72;

/** Rows can only be listed oldest first, so the end of the newest is found by halving. It is 0 if there is none. */
async function findEnd(table: Table, monitor: Monitor, latest: number): Promise<number> {
  const { stepMs } = monitor;
  let end = 0;
  for (const shard of allShards(monitor)) {
    for (let from = end, limit = latest; end < limit; from = bucketOf((end + limit) / 2, stepMs)) {
      const [row] = await table.list(shard, { ...bucketRange(from, limit), limit: 1 });
      if (row) end = bucketOfRow(row) + stepMs;
      else limit = from;
    }
  }
  return end;
}

/**
 * The rows are taken to have the monitor's plain fields, as they were read until now. But a field that the very next
 * events feed and no recent row has was added with the upgrade, or is a path, which format 1 could not follow.
 */
export async function firstCollection(
  { storage, now }: RunContext,
  monitor: Monitor,
  events: readonly MonitorEvent[],
): Promise<Collection> {
  const { stepMs } = monitor;
  const end = await findEnd(storage.aggregates, monitor, bucketOf(now() + MAX_AHEAD_MS, stepMs) + stepMs);
  if (end === 0) return { revision: 0, counted: [] };

  const plain = monitor.tallies.filter(({ key, field }) => key === field).map(({ key }) => key);
  let added = plain.filter((key) => events.some(({ values }) => key in values));
  for (const shard of allShards(monitor)) {
    if (added.length === 0) break;
    for (const row of await storage.aggregates.list(shard, bucketRange(end - RECENT_BUCKETS * stepMs, end))) {
      const totals = [...readTotalsRows([row]).values()].flatMap((groups) => [...groups.values()]);
      added = added.filter((key) => !totals.some(({ tallies }) => key in tallies));
    }
  }
  return { revision: 0, counted: [{ tallies: plain.filter((key) => !added.includes(key)), buckets: [[0, end]] }] };
}
