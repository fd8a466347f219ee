import { NO_GROUP } from "../../events/read-event.js";
import type { Monitor } from "../../monitors/monitor.js";
import { groupInto } from "../../series/group-into.js";
import { shardOf } from "../../series/shards.js";
import type { FreshPoint } from "../../verdicts/fresh-verdicts.js";
import { scanPast, type StoredIncident } from "../incident-rows.js";
import { explainAnomalies } from "./explain-anomalies.js";
import { findRuns } from "./find-runs.js";
import { abandon, type IncidentUpdate, type Tracking } from "./incident-update.js";
import { matchRuns, type SeriesToMatch } from "./match-runs.js";

/** What tracking needs to know of one group's fresh verdicts. A day's backlog of points would not fit in memory. */
export interface FreshOfGroup {
  earliest: number;
  metrics: Map<string, { hasAnomaly: boolean; live: SeriesToMatch["live"] }>;
}

const nothingLive = (): SeriesToMatch["live"] => ({ from: Infinity, anomalies: [] });

export function addFreshPoint(fresh: Map<string, FreshOfGroup>, point: FreshPoint): void {
  const [group, bucket] = [point.group ?? NO_GROUP, Date.parse(point.timestamp)];
  const ofGroup: FreshOfGroup = fresh.get(group) ?? { earliest: bucket, metrics: new Map() };
  const ofSeries = ofGroup.metrics.get(point.metric) ?? { hasAnomaly: false, live: nothingLive() };
  fresh.set(group, ofGroup);
  ofGroup.metrics.set(point.metric, ofSeries);
  ofGroup.earliest = Math.min(ofGroup.earliest, bucket);
  ofSeries.hasAnomaly ||= point.isAnomaly === true;
  if (!point.live) return;
  ofSeries.live.from = Math.min(ofSeries.live.from, bucket);
  if (point.isAnomaly) ofSeries.live.anomalies.push(bucket);
}

/** The series whose incidents may have changed. An incident also tells of its group's other metrics. */
function chooseSeries(monitor: Monitor, fresh: Map<string, FreshOfGroup>, stored: StoredIncident[]): SeriesToMatch[] {
  const byGroup = groupInto(stored, ({ incident }) => incident.group ?? NO_GROUP);
  return [...new Set([...fresh.keys(), ...byGroup.keys()])].flatMap((group) => {
    const changedFrom = fresh.get(group)?.earliest ?? Infinity;
    const inReach = byGroup
      .get(group)
      ?.filter(({ incident, reach }) => incident.state === "open" || reach >= changedFrom);
    return monitor.metrics.flatMap((metric) => {
      const known = inReach?.filter(({ incident }) => incident.metric === metric.name) ?? [];
      const { hasAnomaly = false, live = nothingLive() } = fresh.get(group)?.metrics.get(metric.name) ?? {};
      return hasAnomaly || known.length > 0 ? { monitor, metric, group, changedFrom, known, live } : [];
    });
  });
}

/**
 * Compares the stored verdicts with the incidents, for the series with a fresh verdict or an open incident. Resolves to the
 * updates of each series.
 */
export async function trackAnomalies(
  tracking: Tracking,
  fresh: Map<string, FreshOfGroup>,
): Promise<IncidentUpdate[][]> {
  const { storage, monitor, revision, now } = tracking;
  const open = tracking.open.filter(({ incident }) => incident.kind === "anomaly");
  const stored = [...open];
  if (fresh.size > 0) {
    const earliestFresh = [...fresh.values()].reduce((time, { earliest }) => Math.min(time, earliest), Infinity);
    for await (const past of scanPast(storage, monitor, earliestFresh - 1)) {
      if (past.incident.kind === "anomaly" && fresh.has(past.incident.group ?? NO_GROUP)) stored.push(past);
    }
  }

  const byShard = groupInto(chooseSeries(monitor, fresh, stored), ({ group }) => shardOf(monitor, group));
  const updates = await Promise.all(
    [...byShard].map(async ([shard, series]) => {
      const runs = await findRuns(tracking, shard, series);
      const ofShard = series.map((each, index) => matchRuns(each, runs[index]!, revision));
      await explainAnomalies(tracking, ofShard.flat());
      return ofShard;
    }),
  );
  const unwatched = open.filter(({ incident }) => !monitor.metrics.some(({ name }) => name === incident.metric));
  return [...updates.flat(), ...unwatched.map((each) => [abandon(each, now)])];
}
