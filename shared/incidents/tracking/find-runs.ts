import { completeBuckets } from "../../series/coverage.js";
import type { Point } from "../../series/point.js";
import { readShardState } from "../../verdicts/shard-state.js";
import { judgedPoint, scanVerdicts, seriesKey, type SeriesName, type Verdicts } from "../../verdicts/verdict-rows.js";
import { endAtGap, followRuns, GAP_BUCKETS, type Run } from "../follow-runs.js";
import type { StoredIncident } from "../incident-rows.js";
import type { Tracking } from "./incident-update.js";

const END_OF_TIME = Date.UTC(9999, 0);

export interface FoundRun extends Run {
  peak: Point;
  /** The other metrics in the peak's bucket, as far as they are judged. */
  others: Point[];
  /** That of its latest verdict. */
  lastValue: number;
}

export interface WantedSeries extends SeriesName {
  /** No verdict before this bucket has changed since the incidents were stored. */
  changedFrom: number;
  /** The incidents that are open, or that a verdict from then on can bear on. */
  known: StoredIncident[];
}

const startOf = ({ incident }: StoredIncident): number => Date.parse(incident.start);

function pointsOf({ monitor, group }: SeriesName, bucket: number, verdicts: Verdicts): Point[] {
  return monitor.metrics.flatMap((metric) => {
    const verdict = verdicts.get(seriesKey(metric, group));
    return verdict ? judgedPoint({ monitor, metric, group }, bucket, verdict) : [];
  });
}

/** It streams the verdicts from each series' own time to the newest, so a replay of any length fits in memory. */
async function scanRuns(
  { storage, monitor, shards }: Tracking,
  shard: string,
  wanted: readonly { series: SeriesName; from: number }[],
): Promise<FoundRun[][]> {
  if (wanted.length === 0) return [];
  const scans = wanted.map(({ series, from }) => {
    return { series, from, key: seriesKey(series.metric, series.group), runs: [] as FoundRun[] };
  });
  const earliest = scans.reduce((time, { from }) => Math.min(time, from), END_OF_TIME);
  for await (const [bucket, verdicts] of scanVerdicts(storage, shard, [earliest, END_OF_TIME])) {
    // The metrics of a group often peak together, and then share these.
    const pointsByGroup = new Map<string, Point[]>();
    for (const { series, from, key, runs } of scans) {
      const judged = bucket >= from ? verdicts.get(key) : undefined;
      if (!judged?.verdict) continue;
      const run: (Run & Partial<FoundRun>) | undefined = followRuns(runs, bucket, judged.verdict, monitor);
      if (run === undefined) continue;
      run.lastValue = judged.value;
      if (!judged.verdict.isAnomaly || judged.verdict.severity <= (run.peak?.severity ?? -1)) continue;
      const points = pointsByGroup.get(series.group) ?? pointsOf(series, bucket, verdicts);
      pointsByGroup.set(series.group, points);
      run.peak = points.find(({ metric }) => metric === series.metric.name);
      run.others = points.filter((point) => point !== run.peak);
    }
  }

  // This stands still while the source is down, so an outage of ours ends nothing.
  const state = shards.get(shard) ?? readShardState(undefined);
  const judgedThrough = new Map(
    monitor.metrics.map((metric) => [
      metric,
      Math.min(completeBuckets(monitor, metric, state).at(-1)?.[1] ?? 0, state.unjudged[0]?.[0] ?? Infinity),
    ]),
  );
  for (const { series, runs } of scans) endAtGap(runs.at(-1), judgedThrough.get(series.metric)!, monitor);
  return scans.map(({ runs }) => runs);
}

/**
 * Completes the runs of a scan that began in the middle of an incident, with what that incident says of the
 * time before. There is no result if the scan met none of its unchanged anomalies, or has lowered its peak.
 */
function joinUp(stored: StoredIncident, [first, ...later]: FoundRun[], changedFrom: number): FoundRun[] | undefined {
  const { peak, severity, reasons, end } = stored.incident;
  if (first === undefined || first.start >= Math.min(changedFrom, end === null ? Infinity : Date.parse(end)))
    return undefined;
  const wasScanned = Date.parse(peak!.timestamp) >= first.start;
  if (wasScanned && first.peak.severity! < severity) return undefined;
  const earlierPeak = !wasScanned && first.peak.severity! <= severity && { peak: peak!, others: reasons.metrics };
  return [{ ...first, start: startOf(stored), ...earlierPeak }, ...later];
}

/**
 * The runs of some series of one shard, from their first change or known incident on, in the order of `wanted`. Of a
 * long incident only the last buckets are read, so that it costs each run the same however long it lasts.
 */
export async function findRuns(
  tracking: Tracking,
  shard: string,
  wanted: readonly WantedSeries[],
): Promise<FoundRun[][]> {
  const { stepMs, resolveAfter } = tracking.monitor;
  const plans = wanted.map((series) => {
    const [first] = series.known
      .filter(({ incident }) => incident.resolution !== "withdrawn")
      .sort((a, b) => startOf(a) - startOf(b));
    const start = Math.min(series.changedFrom, first ? startOf(first) : Infinity);
    const tail = Math.min(series.changedFrom, first?.reach ?? Infinity) - (GAP_BUCKETS + resolveAfter) * stepMs;
    return { series, first, start, from: Math.max(start, tail) };
  });

  const found = (await scanRuns(tracking, shard, plans)).map((runs, index) => {
    const { series, first, start, from } = plans[index]!;
    return from === start ? runs : joinUp(first!, runs, series.changedFrom);
  });
  const again = plans.filter((_, index) => !found[index]).map(({ series, start }) => ({ series, from: start }));
  const rescanned = await scanRuns(tracking, shard, again);
  return found.map((runs) => runs ?? rescanned.shift()!);
}
