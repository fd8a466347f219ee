// More events cannot bring back a count or a maximum that is above its band, or a minimum that is below it. So those
// are anomalies before their bucket is complete.
import type { Measurement } from "../aggregates/totals.js";
import { MINUTE_MS } from "../detection/durations.js";
import { verdictFor, type Band } from "../detection/verdict.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import { waitsForLikes } from "../series/coverage.js";
import type { Judged } from "./verdict-rows.js";

const SHORT_BUCKET_MS = 4 * MINUTE_MS;

const SIDES: Partial<Record<Metric["aggregate"], "up" | "down">> = { count: "up", max: "up", min: "down" };

/** The side on which a metric can be known to be anomalous early. Likes are only compared at their fixed age. */
function earlySide(monitor: Monitor, metric: Metric): "up" | "down" | undefined {
  const side = SIDES[metric.aggregate];
  const isWatched = metric.direction === "both" || metric.direction === side;
  return isWatched && !monitor.detector && !waitsForLikes(monitor, metric) ? side : undefined;
}

/** Whether the present bucket is worth watching. A short one has its verdict soon enough. */
export function warnsEarly(monitor: Monitor): boolean {
  return monitor.stepMs > SHORT_BUCKET_MS && monitor.metrics.some((metric) => earlySide(monitor, metric));
}

/** `expect` gives the band for the whole bucket. */
export function earlyAnomaly(
  monitor: Monitor,
  metric: Metric,
  measurement: Measurement,
  expect: () => Band | undefined,
): Judged | undefined {
  const { value, count, sampleSize } = measurement;
  const side = earlySide(monitor, metric);
  // A count that is scaled up from a sample can still fall.
  const isEstimate = metric.aggregate === "count" && sampleSize !== undefined;
  if (side === undefined || value === null || isEstimate || count < metric.minCount) return undefined;
  const band = expect();
  if (band === undefined || side !== (value > band.expectedValue ? "up" : "down")) return undefined;
  const verdict = verdictFor(value, band);
  return verdict.isAnomaly ? { value, count, sampleSize, input: 0, verdict, partial: true } : undefined;
}
