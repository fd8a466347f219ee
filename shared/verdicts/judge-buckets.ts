import { MIN_POINTS } from "../detection/judge-window.js";
import { applyMinCount } from "../series/apply-min-count.js";
import type { Detector } from "./detector.js";
import { contains, type Interval, type Intervals } from "../series/intervals.js";
import { isEvidence, measure, type GroupTotals } from "../aggregates/totals.js";
import type { Judged, SeriesName } from "./verdict-rows.js";

export interface SeriesToJudge extends SeriesName {
  start: number;
  complete: Intervals;
  /** The hash of the monitor's settings. */
  settings: number;
  detector: Detector;
}

const bits = new DataView(new ArrayBuffer(8));

/** Mixes as MurmurHash does: round numbers differ only in their high bits, which a plain product would lose. */
function hashWindow(values: readonly (number | null)[], seed: number): number {
  let hash = seed;
  for (const value of values) {
    bits.setFloat64(0, value ?? Infinity);
    for (let offset = 0; offset < 8; offset += 4) {
      hash = Math.imul(hash ^ bits.getInt32(offset), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
  }
  return hash;
}

/**
 * Judges each bucket of `span` as the last point of its window. `totals` has to reach back one window before it.
 * A bucket gets no verdict if it is incomplete or no evidence, or if its whole window saw no event: a series that has
 * ended would otherwise be stored as zeros for ever.
 */
export async function judgeBuckets(
  series: SeriesToJudge,
  [from, to]: Interval,
  totals: ReadonlyMap<number, GroupTotals>,
  storedAt: (bucket: number) => Judged | undefined,
): Promise<Map<number, Judged>> {
  const { monitor, metric, group } = series;
  const { stepMs, window } = monitor;
  const verdicts = new Map<number, Judged>();
  const values: (number | null)[] = [];
  let lastEvent = -Infinity;

  for (let bucket = Math.max(series.start, from - (window - 1) * stepMs); bucket < to; bucket += stepMs) {
    const measurement = measure(totals.get(bucket)?.get(group), metric);
    const value = contains(series.complete, bucket) && isEvidence(measurement, metric) ? measurement.value : null;
    const { count } = measurement;
    values.push(value);
    if (count > 0) lastEvent = bucket;
    if (bucket < from || value === null || bucket - lastEvent >= window * stepMs) continue;

    const points = values.slice(-window);
    const input = hashWindow(points, series.settings);
    const stored = storedAt(bucket);
    if (stored?.input === input && stored.value === value && stored.count === count) {
      verdicts.set(bucket, stored);
    } else if (points.reduce<number>((known, point) => known + (point === null ? 0 : 1), 0) < MIN_POINTS) {
      verdicts.set(bucket, { value, count, input });
    } else {
      const verdict = applyMinCount(await series.detector(points, metric, bucket), value, count, metric.minCount);
      verdicts.set(bucket, { value, count, input, verdict });
    }
  }
  return verdicts;
}
