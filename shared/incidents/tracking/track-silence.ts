import { NO_GROUP } from "../../events/read-event.js";
import type { Monitor } from "../../monitors/monitor.js";
import { completeBuckets } from "../../series/coverage.js";
import { intersect, subtract, union, type Intervals } from "../../series/intervals.js";
import type { ShardState } from "../../verdicts/verdict-rows.js";
import type { StoredIncident } from "../incident-rows.js";
import { summariseSilence } from "../wording.js";
import { beginIncident, resolve, retract, revise, type IncidentUpdate } from "./incident-update.js";

/** When a silence from `start` has lasted for `length`. Only the time in which events would have been seen counts. */
function reachedAt(watched: Intervals, start: number, length: number): number | undefined {
  let left = length;
  for (const [from, to] of intersect(watched, [[start, Infinity]])) {
    if (to - from >= left) return from + left;
    left -= to - from;
  }
  return undefined;
}

/** Finds the groups that have had no event for `silentAfter` buckets. One that got there before `liveFrom` is history. */
export function trackSilence(
  monitor: Monitor,
  shards: ReadonlyMap<string, ShardState>,
  open: readonly StoredIncident[],
  liveFrom: number,
): IncidentUpdate[] {
  const { silentAfter, stepMs } = monitor;
  if (silentAfter === undefined) return open.map(retract);
  const openByGroup = new Map(open.map((stored) => [stored.incident.group ?? NO_GROUP, stored]));
  const updates: IncidentUpdate[] = [];

  for (const state of shards.values()) {
    const complete = union(...monitor.metrics.map((metric) => completeBuckets(monitor, metric, state)));
    // The extents may lack the events of buckets that the judge has yet to read.
    const watched = intersect(complete, [[0, state.unjudged[0]?.[0] ?? Infinity]]);
    for (const [group, { last }] of state.extents) {
      const before = openByGroup.get(group);
      openByGroup.delete(group);
      if (before && last < Date.parse(before.incident.start)) {
        updates.push({ before, after: before });
        continue;
      }
      if (before) updates.push(resolve(before, last));

      const start = last + stepMs;
      const reached = reachedAt(watched, start, silentAfter * stepMs);
      if (reached === undefined) continue;
      const history =
        reached < liveFrom || subtract([[reached - stepMs, reached]], state.coverage.history).length === 0;
      const name = group === NO_GROUP ? null : group;
      const begun = beginIncident(monitor, { kind: "silence", metric: null, group: name, history }, start);
      updates.push({ after: revise(begun, { summary: summariseSilence(monitor, name, start) }) });
    }
  }
  return [...updates, ...[...openByGroup.values()].map(retract)];
}
