// The rows of the verdicts table. Its partitions are shards: a row for each judged bucket, the judge's own state,
// and the fresh verdicts that incidents have yet to follow.
import { bucketKey, bucketRange } from "../aggregates/aggregate-rows.js";
import type { Verdict } from "../detection/verdict.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import { NO_GROUP } from "../events/read-event.js";
import { pack, unpack } from "../storage/pack.js";
import { scanRows } from "../storage/rows.js";
import type { Change, Row, Storage } from "../storage/table.js";
import { bucketFrom } from "../series/buckets.js";
import { NO_COVERAGE, type Closure } from "../series/coverage.js";
import type { Interval, Intervals } from "../series/intervals.js";
import type { Point, Status } from "../series/point.js";
import type { Measurement } from "../aggregates/totals.js";

/** One bucket of one series, as the judge left it. */
export interface Judged extends Measurement {
  value: number;
  /** A hash of the window and settings, which tells whether judging again could change anything. */
  input: number;
  /** None while the series is warming up. */
  verdict?: Verdict;
  /** An early anomaly in a bucket that is not complete. Its verdict replaces it. */
  partial?: true;
}

/** One bucket of a shard, by `seriesKey`. */
export type Verdicts = Map<string, Judged>;

type StoredVerdict = [
  expectedValue: number,
  upperMargin: number,
  lowerMargin: number,
  isAnomaly: boolean,
  severity: number,
];
type Rare = Pick<Judged, "partial" | "sampleSize"> & Pick<Verdict, "reason" | "settled">;
type StoredJudged = [value: number, count: number, input: number, verdict?: StoredVerdict | null, rare?: Rare];

interface StoredBucket {
  bucket: number;
  verdicts: [series: string, judged: StoredJudged][];
}

export const seriesKey = (metric: Metric, group: string): string => `${metric.name}\n${group}`;

function fromStored([value, count, input, stored, rare]: StoredJudged): Judged {
  const { partial, sampleSize, reason, settled } = rare ?? {};
  if (!stored) return { value, count, input, sampleSize };
  const [expectedValue, upperMargin, lowerMargin, isAnomaly, severity] = stored;
  const verdict = { expectedValue, upperMargin, lowerMargin, isAnomaly, severity, reason, settled };
  return { value, count, input, sampleSize, partial, verdict };
}

function toStored({ value, count, input, sampleSize, partial, verdict }: Judged): StoredJudged {
  const stored: StoredVerdict | null = verdict
    ? [verdict.expectedValue, verdict.upperMargin, verdict.lowerMargin, verdict.isAnomaly, verdict.severity]
    : null;
  const rare = { partial, sampleSize, reason: verdict?.reason, settled: verdict?.settled };
  if ((partial ?? sampleSize ?? rare.reason ?? rare.settled) !== undefined) return [value, count, input, stored, rare];
  return stored ? [value, count, input, stored] : [value, count, input];
}

export function readVerdictRows(rows: readonly Row[]): Map<number, Verdicts> {
  return new Map(
    rows
      .map(({ body }) => unpack<StoredBucket>(body))
      .map(({ bucket, verdicts }) => [bucket, new Map(verdicts.map(([key, stored]) => [key, fromStored(stored)]))]),
  );
}

/** Goes through the verdicts of any number of buckets, in order. */
export async function* scanVerdicts(
  storage: Storage,
  shard: string,
  [from, to]: Interval,
): AsyncGenerator<[bucket: number, verdicts: Verdicts]> {
  for await (const rows of scanRows(storage.verdicts, shard, bucketRange(from, to))) {
    for (const row of rows) yield* readVerdictRows([row]);
  }
}

export function verdictRow(bucket: number, verdicts: Verdicts): Change {
  const stored: StoredBucket = { bucket, verdicts: [...verdicts].map(([key, judged]) => [key, toStored(judged)]) };
  return { key: bucketKey(bucket), body: pack(stored) };
}

/** The first and the last bucket in which a group had an event. */
export interface Extent {
  first: number;
  last: number;
}

export const SHARD_STATE_KEY = "state";

export interface ShardState extends Closure {
  /** The buckets whose verdicts may be out of date. Everything else that is complete has been judged. */
  unjudged: Intervals;
  extents: ReadonlyMap<string, Extent>;
  /** A hash of the settings that verdicts depend on. */
  settings: number | null;
  /** Older rows have been pruned. */
  keptFrom: number;
  /** Counts the writes, so that a run can tell its own from another's. */
  revision: number;
}

export interface StoredShardState extends Omit<ShardState, "unjudged" | "extents"> {
  pending: Intervals;
  extents: [group: string, extent: [first: number, last: number]][];
}

export const NO_SHARD_STATE: StoredShardState = {
  coverage: NO_COVERAGE,
  closedThrough: 0,
  pending: [],
  extents: [],
  settings: null,
  keptFrom: 0,
  revision: 0,
};

export function fromStoredState({ pending, extents, ...state }: StoredShardState): ShardState {
  return {
    ...state,
    unjudged: pending,
    extents: new Map(extents.map(([group, [first, last]]) => [group, { first, last }])),
  };
}

export function toStoredState({ unjudged, extents, ...state }: ShardState): StoredShardState {
  return {
    ...state,
    pending: unjudged,
    extents: [...extents].map(([group, { first, last }]) => [group, [first, last]]),
  };
}

export function readShardState(row: Row | undefined): ShardState {
  return fromStoredState(row ? unpack<StoredShardState>(row.body) : NO_SHARD_STATE);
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
  { value, count, sampleSize }: Measurement,
  status: Status,
  verdict?: Verdict,
): Point {
  const {
    expectedValue = null,
    upperMargin = null,
    lowerMargin = null,
    isAnomaly = null,
    severity = null,
  } = verdict ?? {};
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
    ...(verdict?.reason && { reason: verdict.reason }),
    ...(sampleSize !== undefined && { sampleSize }),
  };
}

export function statusOf({ verdict }: Judged): Status {
  return verdict === undefined ? "warming-up" : verdict.isAnomaly ? "anomaly" : "normal";
}

export function judgedPoint(series: SeriesName, bucket: number, judged: Judged): Point {
  const { partial, verdict } = judged;
  return partial
    ? { ...toPoint(series, bucket, judged, "open", verdict), partial }
    : toPoint(series, bucket, judged, statusOf(judged), verdict);
}
