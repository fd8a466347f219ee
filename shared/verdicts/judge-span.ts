import type { Monitor } from "../monitors/monitor.js";
import type { Change } from "../storage/table.js";
import { completeBuckets } from "../series/coverage.js";
import type { Detector } from "./detector.js";
import { subtract, type Interval } from "../series/intervals.js";
import { judgeBuckets } from "./judge-buckets.js";
import type { FreshPoint } from "./fresh-verdicts.js";
import { measure, type GroupTotals } from "../aggregates/totals.js";
import {
  judgedPoint,
  seriesKey,
  seriesStart,
  statusOf,
  toPoint,
  verdictRow,
  type ShardState,
  type Judged,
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
  judged: FreshPoint[];
  /** Those of them that alerting needs. */
  fresh: FreshPoint[];
}

function isFresh(before: Judged | undefined, after: Judged | undefined): boolean {
  if (before === undefined || after === undefined) return before !== after;
  return before.value !== after.value || statusOf(before) !== statusOf(after);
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
    verdicts: new Map<string, Judged>(),
  }));
  const result: JudgedSpan = { changes: [], judged: [], fresh: [] };

  for (const metric of monitor.metrics) {
    const complete = completeBuckets(monitor, metric, state);
    for (const [group, { first }] of state.extents) {
      const key = seriesKey(metric, group);
      const storedAt = (bucket: number): Judged | undefined => stored.get(bucket)?.get(key);
      const start = seriesStart(monitor, state, first);
      const series = { monitor, metric, group, start, complete, settings: state.settings!, detector };
      const verdicts = await judgeBuckets(series, span, totals, storedAt);

      for (const row of rows) {
        const { bucket, live } = row;
        const [before, after] = [storedAt(bucket), verdicts.get(bucket)];
        if (after) row.verdicts.set(key, after);
        row.changed ||= before !== after;
        if (!isFresh(before, after)) continue;
        const point = after
          ? judgedPoint(series, bucket, after)
          : toPoint(series, bucket, measure(totals.get(bucket)?.get(group), metric), "empty");
        result.judged.push({ ...point, live });
        if (live || point.isAnomaly || before?.verdict?.isAnomaly) result.fresh.push(result.judged.at(-1)!);
      }
    }
  }
  result.changes = rows.filter(({ changed }) => changed).map(({ bucket, verdicts }) => verdictRow(bucket, verdicts));
  return result;
}
