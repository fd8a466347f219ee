// A row of the verdicts table for each judged bucket of a shard. A bucket that outgrows it goes on in further rows.
import { bucketKey, bucketRange } from "../aggregates/aggregate-rows.js";
import type { Measurement } from "../aggregates/totals.js";
import type { Verdict } from "../detection/verdict.js";
import { NO_GROUP } from "../events/read-event.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import type { Interval } from "../series/intervals.js";
import type { Point, Status } from "../series/point.js";
import { fitsRow } from "../storage/limits.js";
import { pack, packInParts, unpack } from "../storage/pack.js";
import { scanRows } from "../storage/rows.js";
import type { Change, Storage } from "../storage/table.js";

/** One bucket of one series, as the judge left it. */
export interface Judged extends Measurement {
  value: number;
  /** A hash of what a remote detector was asked, which tells whether asking again could change anything. */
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

type StoredEntry = [series: string, judged: StoredJudged];

interface StoredBucket {
  bucket: number;
  verdicts: StoredEntry[];
  /** The rows that follow this one, each a list of further entries. Any beyond them are left over from before. */
  more?: number;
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

export function isSameJudged(a: Judged | undefined, b: Judged | undefined): boolean {
  return a && b ? JSON.stringify(toStored(a)) === JSON.stringify(toStored(b)) : a === b;
}

/** Goes through the verdicts of any number of buckets, in order, and keeps those of `series` only, if it is given. */
export async function* scanVerdicts(
  storage: Storage,
  shard: string,
  [from, to]: Interval,
  series?: ReadonlySet<string>,
): AsyncGenerator<[bucket: number, verdicts: Verdicts]> {
  let open: { bucket: number; verdicts: Verdicts; more: number } | undefined;
  for await (const rows of scanRows(storage.verdicts, shard, bucketRange(from, to))) {
    for (const { body } of rows) {
      const stored = unpack<StoredBucket | StoredEntry[]>(body);
      if (!Array.isArray(stored)) open = { bucket: stored.bucket, verdicts: new Map(), more: stored.more ?? 0 };
      if (open === undefined || open.more < 0) continue;
      for (const [key, judged] of Array.isArray(stored) ? stored : stored.verdicts) {
        if (series?.has(key) !== false) open.verdicts.set(key, fromStored(judged));
      }
      if (open.more-- === 0) yield [open.bucket, open.verdicts];
    }
  }
}

export function verdictRows(bucket: number, verdicts: Verdicts): Change[] {
  const entries = [...verdicts].map(([key, judged]): StoredEntry => [key, toStored(judged)]);
  const whole = { key: bucketKey(bucket), body: pack({ bucket, verdicts: entries } satisfies StoredBucket) };
  if (fitsRow(whole)) return [whole];
  const parts = packInParts(entries).map((body, index) => ({
    key: `${whole.key}_${String(index).padStart(4, "0")}`,
    body,
  }));
  return [{ ...whole, body: pack({ bucket, verdicts: [], more: parts.length } satisfies StoredBucket) }, ...parts];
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
