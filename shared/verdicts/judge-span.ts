import type { Monitor } from "../monitors/monitor.js";
import { pack } from "../storage/pack.js";
import type { Change } from "../storage/table.js";
import { bucketKey } from "../aggregates/aggregate-rows.js";
import { completeBuckets } from "../series/coverage.js";
import type { Detector } from "./detector.js";
import { subtract, type Interval } from "../series/intervals.js";
import { judgeBuckets } from "./judge-buckets.js";
import type { NewsPoint } from "./fresh-verdicts.js";
import { measure, type GroupTotals } from "../aggregates/totals.js";
import {
  judgedPoint,
  seriesKey,
  seriesStart,
  statusOf,
  toPoint,
  type BucketVerdicts,
  type ShardState,
  type StoredVerdict,
  type Verdicts,
} from "./verdict-rows.js";

export interface Judging {
  monitor: Monitor;
  detector: Detector;
  /** A bucket that ended before this is history, even if no marker says so. */
  liveFrom: number;
}

export interface JudgedSpan {
  /** The verdict rows that differ from the stored ones. */
  changes: Change[];
  /** The points whose value or status is new. A band that only moved is stored without a word. */
  fresh: NewsPoint[];
  /** Those of them that alerting needs. */
  news: NewsPoint[];
}

function isFresh(before: StoredVerdict | undefined, after: StoredVerdict | undefined): boolean {
  if (before === undefined || after === undefined) return before !== after;
  return before[0] !== after[0] || statusOf(before) !== statusOf(after);
}

/** Judges every series of a shard over a few buckets, and compares the result with what is stored. */
export async function judgeSpan(
  { monitor, detector, liveFrom }: Judging,
  state: ShardState,
  span: Interval,
  totals: ReadonlyMap<number, GroupTotals>,
  stored: ReadonlyMap<number, Verdicts>,
): Promise<JudgedSpan> {
  const { stepMs } = monitor;
  const buckets = Array.from({ length: (span[1] - span[0]) / stepMs }, (_, index) => span[0] + index * stepMs);
  const isLive = (bucket: number): boolean =>
    bucket + stepMs >= liveFrom && subtract([[bucket, bucket + stepMs]], state.coverage.history).length > 0;
  const rows = buckets.map((bucket) => ({
    bucket,
    live: isLive(bucket),
    changed: false,
    verdicts: [] as BucketVerdicts["verdicts"],
  }));
  const result: JudgedSpan = { changes: [], fresh: [], news: [] };

  for (const metric of monitor.metrics) {
    const complete = completeBuckets(monitor, metric, state);
    for (const [group, [first]] of state.extents) {
      const key = seriesKey(metric, group);
      const storedAt = (bucket: number): StoredVerdict | undefined => stored.get(bucket)?.get(key);
      const start = seriesStart(monitor, state, first);
      const series = { monitor, metric, group, start, complete, settings: state.settings!, detector };
      const verdicts = await judgeBuckets(series, span, totals, storedAt);

      for (const row of rows) {
        const { bucket, live } = row;
        const [before, after] = [storedAt(bucket), verdicts.get(bucket)];
        if (after) row.verdicts.push([key, after]);
        row.changed ||= before !== after;
        if (!isFresh(before, after)) continue;
        const point = after
          ? judgedPoint(series, bucket, after)
          : toPoint(series, bucket, measure(totals.get(bucket)?.get(group), metric), "empty");
        result.fresh.push({ ...point, live });
        if (live || point.isAnomaly || before?.[3]?.[3]) result.news.push(result.fresh.at(-1)!);
      }
    }
  }
  result.changes = rows
    .filter(({ changed }) => changed)
    .map(({ bucket, verdicts }) => ({
      key: bucketKey(bucket),
      body: pack({ bucket, verdicts } satisfies BucketVerdicts),
    }));
  return result;
}
