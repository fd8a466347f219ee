import type { Monitor } from "../../monitors/monitor.js";
import { completeBuckets } from "../../series/coverage.js";
import type { Point } from "../../series/point.js";
import {
  judgedPoint,
  scanVerdicts,
  seriesKey,
  statusOf,
  type SeriesName,
  type ShardState,
  type Verdicts,
} from "../../verdicts/verdict-rows.js";
import type { Storage } from "../../storage/table.js";

/** An empty or incomplete bucket is no sign of recovery, so a run goes on across them, until there are this many. */
export const GAP_BUCKETS = 12;

/** Anomalous buckets of one series with no normal one between them. */
export interface Run {
  start: number;
  /** The end of its last anomalous bucket. */
  end: number;
  open: boolean;
  peak: Point;
  /** The other metrics in the peak's bucket, as far as they are judged. */
  others: Point[];
}

export interface WantedSeries extends SeriesName {
  from: number;
}

function otherPoints({ monitor, metric: own, group }: SeriesName, bucket: number, verdicts: Verdicts): Point[] {
  return monitor.metrics.flatMap((metric) => {
    const verdict = verdicts.get(seriesKey(metric, group));
    return metric === own || !verdict ? [] : judgedPoint({ monitor, metric, group }, bucket, verdict);
  });
}

/** Adds one bucket to a series' runs. */
function extend(runs: Run[], series: SeriesName, bucket: number, verdicts: Verdicts): void {
  const verdict = verdicts.get(seriesKey(series.metric, series.group));
  if (verdict === undefined) return;
  const { stepMs } = series.monitor;
  const isAnomaly = statusOf(verdict) === "anomaly";
  const run = runs.at(-1);
  if (run?.open) run.open = isAnomaly && bucket - run.end < GAP_BUCKETS * stepMs;
  if (!isAnomaly) return;

  const peak = judgedPoint(series, bucket, verdict);
  const atPeak = { peak, others: otherPoints(series, bucket, verdicts) };
  if (!run?.open) runs.push({ start: bucket, end: bucket + stepMs, open: true, ...atPeak });
  else Object.assign(run, { end: bucket + stepMs }, peak.severity! > run.peak.severity! && atPeak);
}

/**
 * The runs of some series of one shard, each from its own time to the newest verdict, in the order of `wanted`.
 * It streams the verdict rows, so a replay of any length fits in memory.
 */
export async function findRuns(
  storage: Storage,
  monitor: Monitor,
  [shard, state]: [string, ShardState],
  wanted: readonly WantedSeries[],
): Promise<Run[][]> {
  const found = wanted.map((): Run[] => []);
  const from = wanted.reduce((earliest, series) => Math.min(earliest, series.from), Infinity);
  for await (const [bucket, verdicts] of scanVerdicts(storage, shard, [from, Date.UTC(9999, 0)])) {
    wanted.forEach((series, index) => bucket >= series.from && extend(found[index]!, series, bucket, verdicts));
  }

  // This stands still while the source is down, so an outage of ours resolves nothing.
  const judgedThrough = new Map(
    monitor.metrics.map((metric) => [
      metric,
      Math.min(completeBuckets(monitor, metric, state).at(-1)?.[1] ?? 0, state.unjudged[0]?.[0] ?? Infinity),
    ]),
  );
  wanted.forEach(({ metric }, index) => {
    const run = found[index]!.at(-1);
    if (run?.open) run.open = judgedThrough.get(metric)! - run.end < GAP_BUCKETS * monitor.stepMs;
  });
  return found;
}
