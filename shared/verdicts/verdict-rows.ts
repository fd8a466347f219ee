// The rows of the verdicts table. Its partitions are shards: a row for each judged bucket, the judge's own state,
// and the news that alerting has yet to take.
import type { Metric, Monitor } from "../monitors/monitor.js";
import { NO_GROUP } from "../events/read-event.js";
import { unpack } from "../storage/pack.js";
import type { Row } from "../storage/table.js";
import { bucketFrom } from "../series/buckets.js";
import { NO_COVERAGE, type Closure } from "../series/coverage.js";
import type { Intervals } from "../series/intervals.js";
import type { Point, Status } from "../series/point.js";
import type { Measurement } from "../aggregates/totals.js";

export type Band = [
  expectedValue: number,
  upperMargin: number,
  lowerMargin: number,
  isAnomaly: boolean,
  severity: number,
];

/** `input` is a hash of the window and settings, which tells whether judging again could change anything. */
export type StoredVerdict = [value: number, count: number, input: number, band?: Band];

export type Verdicts = Map<string, StoredVerdict>;

export interface BucketVerdicts {
  bucket: number;
  verdicts: [series: string, verdict: StoredVerdict][];
}

export const seriesKey = (metric: Metric, group: string): string => `${metric.name}\n${group}`;

export function readVerdictRows(rows: readonly Row[]): Map<number, Verdicts> {
  return new Map(
    rows.map(({ body }) => unpack<BucketVerdicts>(body)).map(({ bucket, verdicts }) => [bucket, new Map(verdicts)]),
  );
}

/** The first and the last bucket in which a group had an event. */
export type Extent = [first: number, last: number];

export const SHARD_STATE_KEY = "state";

export interface ShardState extends Closure {
  /** The buckets whose verdicts may be out of date. Everything else that is complete has been judged. */
  pending: Intervals;
  extents: [group: string, extent: Extent][];
  /** A hash of the settings that verdicts depend on. */
  settings: number | null;
  /** Older rows have been pruned. */
  keptFrom: number;
  /** Counts the writes, so that a run can tell its own from another's. */
  revision: number;
}

export function readShardState(row: Row | undefined): ShardState {
  if (row) return unpack<ShardState>(row.body);
  return {
    coverage: NO_COVERAGE,
    closedThrough: 0,
    pending: [],
    extents: [],
    settings: null,
    keptFrom: 0,
    revision: 0,
  };
}

/** A series starts with its first event, or, if the monitor has only the one, where its source began to read. */
export function seriesStart(monitor: Monitor, state: ShardState, firstEvent = Infinity): number {
  const firstRead = monitor.groupBy === undefined ? state.coverage.read[0]?.[0] : undefined;
  return Math.max(state.keptFrom, Math.min(firstEvent, bucketFrom(firstRead ?? Infinity, monitor.stepMs)));
}

export interface SeriesName {
  monitor: Monitor;
  metric: Metric;
  group: string;
}

export function toPoint(
  series: SeriesName,
  bucket: number,
  { value, count }: Measurement,
  status: Status,
  band?: Band,
): Point {
  const [expectedValue = null, upperMargin = null, lowerMargin = null, isAnomaly = null, severity = null] = band ?? [];
  return {
    timestamp: new Date(bucket).toISOString(),
    value,
    expectedValue,
    upperMargin,
    lowerMargin,
    isAnomaly,
    severity,
    monitor: series.monitor.id,
    metric: series.metric.name,
    group: series.group === NO_GROUP ? null : series.group,
    status,
    count,
  };
}

export function statusOf([, , , band]: StoredVerdict): Status {
  return band === undefined ? "warming-up" : band[3] ? "anomaly" : "normal";
}

export function judgedPoint(series: SeriesName, bucket: number, verdict: StoredVerdict): Point {
  return toPoint(series, bucket, { value: verdict[0], count: verdict[1] }, statusOf(verdict), verdict[3]);
}
