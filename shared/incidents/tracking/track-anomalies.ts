import { NO_GROUP } from "../../events/read-event.js";
import type { Monitor } from "../../monitors/monitor.js";
import { groupInto } from "../../series/group-into.js";
import type { FreshPoint } from "../../verdicts/fresh-verdicts.js";
import { shardOf } from "../../series/shards.js";
import { readShardState, type ShardState } from "../../verdicts/verdict-rows.js";
import type { Storage } from "../../storage/table.js";
import { scanPast, type StoredIncident } from "../incident-rows.js";
import { explainAnomalies } from "./explain-anomalies.js";
import { findRuns, GAP_BUCKETS } from "./find-runs.js";
import { retract, type IncidentUpdate } from "./incident-update.js";
import { endOf, matchRuns, type SeriesToMatch } from "./match-runs.js";

/** What tracking needs to know of one group's fresh verdicts. A day's backlog of points would not fit in memory. */
export interface FreshOfGroup {
  earliest: number;
  live: boolean;
  /** For each metric with a fresh anomaly, the buckets of those that are live. */
  anomalies: Map<string, number[]>;
}

export function addFreshPoint(fresh: Map<string, FreshOfGroup>, point: FreshPoint): void {
  const [group, bucket] = [point.group ?? NO_GROUP, Date.parse(point.timestamp)];
  const ofGroup = fresh.get(group) ?? { earliest: bucket, live: false, anomalies: new Map<string, number[]>() };
  fresh.set(group, ofGroup);
  ofGroup.earliest = Math.min(ofGroup.earliest, bucket);
  ofGroup.live ||= point.live;
  if (!point.isAnomaly) return;
  const buckets = ofGroup.anomalies.get(point.metric) ?? [];
  ofGroup.anomalies.set(point.metric, buckets);
  if (point.live) buckets.push(bucket);
}

/** The series whose incidents may have changed, each with a time to start from that cuts no incident in two. */
function chooseSeries(monitor: Monitor, fresh: Map<string, FreshOfGroup>, stored: StoredIncident[]): SeriesToMatch[] {
  const byGroup = groupInto(stored, ({ incident }) => incident.group ?? NO_GROUP);
  return [...new Set([...fresh.keys(), ...byGroup.keys()])].flatMap((group) => {
    const ofGroup = fresh.get(group);
    return monitor.metrics.flatMap((metric) => {
      const known = byGroup.get(group)?.filter(({ incident }) => incident.metric === metric.name) ?? [];
      let from = (ofGroup?.earliest ?? Infinity) - GAP_BUCKETS * monitor.stepMs;
      const liveAnomalies = ofGroup?.anomalies.get(metric.name);
      let touched = liveAnomalies !== undefined;
      for (const each of known.sort((a, b) => endOf(b) - endOf(a))) {
        const { state, start, retracted } = each.incident;
        const counts = state === "open" || (!retracted && endOf(each) > from);
        if (counts) from = Math.min(from, Date.parse(start));
        touched ||= counts;
      }
      const hasLiveVerdicts = ofGroup?.live ?? false;
      return touched
        ? { monitor, metric, group, from, known, liveAnomalies: liveAnomalies ?? [], hasLiveVerdicts }
        : [];
    });
  });
}

/**
 * Compares the stored verdicts with the incidents, for the series with a fresh verdict or an open incident. Resolves to the
 * updates of each series.
 */
export async function trackAnomalies(
  storage: Storage,
  monitor: Monitor,
  shards: ReadonlyMap<string, ShardState>,
  fresh: Map<string, FreshOfGroup>,
  open: readonly StoredIncident[],
): Promise<IncidentUpdate[][]> {
  const stored = [...open];
  const earliestFresh = [...fresh.values()].reduce((time, { earliest }) => Math.min(time, earliest), Infinity);
  let needed = open.reduce(
    (time, { incident }) => Math.min(time, Date.parse(incident.start)),
    earliestFresh - GAP_BUCKETS * monitor.stepMs,
  );
  let chosen: SeriesToMatch[] = [];
  // An incident that reaches into the time of the fresh verdicts may begin before it, and its neighbours there are needed too.
  for (let loaded: number | undefined; needed < (loaded ?? Infinity);) {
    for await (const past of scanPast(storage, monitor, needed, loaded)) {
      if (past.incident.kind === "anomaly") stored.push(past);
    }
    loaded = needed;
    chosen = chooseSeries(monitor, fresh, stored);
    needed = chosen.reduce((time, { from }) => Math.min(time, from), needed);
  }

  const updates = await Promise.all(
    [...groupInto(chosen, ({ group }) => shardOf(monitor, group))].map(async ([shard, series]) => {
      const runs = await findRuns(storage, monitor, [shard, shards.get(shard) ?? readShardState(undefined)], series);
      const ofShard = series.map((each, index) => matchRuns(each, runs[index]!));
      await explainAnomalies(storage, monitor, ofShard.flat());
      return ofShard;
    }),
  );
  const unwatched = open.filter(({ incident }) => !monitor.metrics.some(({ name }) => name === incident.metric));
  return [...updates.flat(), ...unwatched.map((each) => [retract(each)])];
}
