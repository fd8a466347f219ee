import { bucketRange, readTotalsRows } from "../../aggregates/aggregate-rows.js";
import { NO_GROUP } from "../../events/read-event.js";
import { countedBuckets } from "../../series/coverage.js";
import { intersect, subtract, union, type Interval, type Intervals } from "../../series/intervals.js";
import { scanRows } from "../../storage/rows.js";
import type { Storage } from "../../storage/table.js";
import type { ShardState } from "../../verdicts/shard-state.js";
import { endingOf } from "../endings.js";
import type { StoredIncident } from "../incident-rows.js";
import { summariseSilence } from "../wording.js";
import { abandon, beginIncident, endIncident, revise, type IncidentUpdate, type Tracking } from "./incident-update.js";

/** The first event of a return is looked for this much further back than it can lie while no run is missed. */
const SPARE_BUCKETS = 60;

/** When a silence from `start` has lasted for `length`. Only the time in which events would have been seen counts. */
function reachedAt(watched: Intervals, start: number, length: number): number | undefined {
  let left = length;
  for (const [from, to] of intersect(watched, [[start, Infinity]])) {
    if (to - from >= left) return from + left;
    left -= to - from;
  }
  return undefined;
}

/** The buckets in which each of some groups had an event, ascending. */
async function readHeard(
  storage: Storage,
  shard: string,
  wanted: Map<string, Interval>,
): Promise<Map<string, number[]>> {
  const names = new Set(wanted.keys());
  const heard = new Map([...names].map((group) => [group, [] as number[]]));
  for (const interval of union([...wanted.values()])) {
    for await (const rows of scanRows(storage.aggregates, shard, bucketRange(...interval))) {
      for (const [bucket, groups] of readTotalsRows(rows, names)) {
        for (const [group, [from, to]] of wanted) {
          if (bucket >= from && bucket < to && groups.has(group)) heard.get(group)!.push(bucket);
        }
      }
    }
  }
  return heard;
}

async function trackShard(
  { storage, monitor, revision }: Tracking,
  [shard, state]: [string, ShardState],
  open: ReadonlyMap<string, StoredIncident>,
  liveFrom: number,
): Promise<IncidentUpdate[]> {
  const { stepMs, resolveAfter } = monitor;
  const silenceMs = monitor.silentAfter! * stepMs;
  // The extents may lack the events of buckets that the judge has yet to read.
  const watched = intersect(countedBuckets(monitor, state), [[0, state.unjudged[0]?.[0] ?? Infinity]]);
  const silentFrom = (bucket: number): number => reachedAt(watched, bucket + stepMs, silenceMs) ?? Infinity;
  const isHistory = (reached: number): boolean =>
    reached < liveFrom || subtract([[reached - stepMs, reached]], state.coverage.history).length === 0;

  const updates = new Map<string, IncidentUpdate>();
  const returning = new Map<string, Interval>();
  for (const [group, { last }] of state.extents) {
    const [before, reached, next] = [open.get(group), silentFrom(last), last + stepMs];
    const isSilent = reached < Infinity;
    if (!before && !isSilent) continue;
    const name = { kind: "silence", metric: null, group: group === NO_GROUP ? null : group, history: true } as const;
    const stored = before ?? beginIncident(monitor, name, next, revision);
    const start = Date.parse(stored.incident.start);
    const history = stored.incident.history && (!isSilent || isHistory(reached));
    const summary = summariseSilence(monitor, name.group, start, last);
    updates.set(group, { before, after: revise(stored, { history, summary }, next) });
    // The reach follows its events, so that each new one is looked into once.
    if (isSilent || next <= stored.reach) continue;
    returning.set(group, [Math.max(start, last - resolveAfter * silenceMs - SPARE_BUCKETS * stepMs), next]);
  }

  for (const [group, buckets] of await readHeard(storage, shard, returning)) {
    const steadyFrom = buckets.findLastIndex((bucket, at) => at === 0 || silentFrom(buckets[at - 1]!) <= bucket);
    if (buckets.slice(steadyFrom).length < resolveAfter) continue;
    updates.set(group, endIncident(open.get(group)!, "recovered", buckets[steadyFrom]!, endingOf.heardAgain));
  }
  return [...updates.values()];
}

/**
 * Finds the groups that have had no event for `silentAfter` buckets. One that got there before `liveFrom` is history.
 * A silence is over after `resolveAfter` buckets with events and no such silence between them.
 */
export async function trackSilence(tracking: Tracking, liveFrom: number): Promise<IncidentUpdate[]> {
  const { monitor, shards, now } = tracking;
  const open = tracking.open.filter(({ incident }) => incident.kind === "silence");
  if (monitor.silentAfter === undefined) return open.map((stored) => abandon(stored, now));
  const byGroup = new Map(open.map((stored) => [stored.incident.group ?? NO_GROUP, stored]));
  const updates = await Promise.all([...shards].map((shard) => trackShard(tracking, shard, byGroup, liveFrom)));
  for (const { extents } of shards.values()) for (const group of extents.keys()) byGroup.delete(group);
  return [
    ...updates.flat(),
    ...[...byGroup.values()].map((gone) => endIncident(gone, "no-data", now, endingOf.forgotten)),
  ];
}
