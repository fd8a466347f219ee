import type { GAP_BUCKETS } from "../../shared/incidents/tracking/find-runs.js";
import type { Point } from "../../shared/series/point.js";

/** The app's constant lives beside code that no browser can load. The type keeps the two equal. */
const GAP: typeof GAP_BUCKETS = 12;

/** A total whose whole window saw no event shows as a normal zero, but was never judged. */
const isSilence = ({ count, expectedValue, upperMargin }: Point): boolean =>
  count === 0 && expectedValue === 0 && upperMargin === 0;

/** Counts as the app does: a run of a metric's anomalies ends at a normal bucket, or at a long gap in its verdicts. */
export function countIncidents(points: readonly Point[], stepMs: number): number {
  const runEnds = new Map<string, number>();
  let incidents = 0;
  for (const point of points) {
    const { metric, status, timestamp } = point;
    if (status === "anomaly") {
      const bucket = Date.parse(timestamp);
      if (bucket - (runEnds.get(metric) ?? -Infinity) >= GAP * stepMs) incidents++;
      runEnds.set(metric, bucket + stepMs);
    } else if (status === "warming-up" || (status === "normal" && !isSilence(point))) {
      runEnds.delete(metric);
    }
  }
  return incidents;
}
