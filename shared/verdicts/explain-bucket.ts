import { MIN_POINTS } from "../detection/judge-window.js";
import { completeBuckets, waitsForLikes, type Coverage } from "../series/coverage.js";
import { contains, intersect, subtract, type Intervals } from "../series/intervals.js";
import type { Point, Status } from "../series/point.js";
import { isEvidence, type Measurement } from "../aggregates/totals.js";
import { toPoint, type SeriesName, type ShardState } from "./verdict-rows.js";

/** A source gets two of its polls, and this much for the hub, before a bucket that it has not covered is incomplete. */
const HUB_DELAY_MS = 120_000;

const SILENCE = { expectedValue: 0, upperMargin: 0, lowerMargin: 0, isAnomaly: false, severity: 0 };

export interface Circumstances {
  state: ShardState;
  coverage: Coverage;
  now: number;
}

/** Tells the status of one metric's buckets that have no current verdict. None of these statuses is stored. */
export function createExplainer(
  { monitor, metric }: Omit<SeriesName, "group">,
  { state, coverage, now }: Circumstances,
) {
  const { stepMs, pollMs } = monitor;
  const judged = subtract(completeBuckets(monitor, metric, state), state.unjudged);
  const complete = completeBuckets(monitor, metric, { coverage, closedThrough: state.closedThrough });
  const likesAgeMs = waitsForLikes(monitor, metric) ? monitor.likesAgeMs! : undefined;

  function whyIncomplete(bucket: number): Status {
    const whole: Intervals = [[bucket, bucket + stepMs]];
    if (bucket + stepMs > now) return "open";
    if (pollMs === undefined) return intersect(whole, coverage.outage).length > 0 ? "incomplete" : "open";
    const onlyLikesAreLate =
      likesAgeMs !== undefined &&
      subtract(whole, coverage.read).length === 0 &&
      intersect(whole, coverage.lateLikes).length > 0;
    if (onlyLikesAreLate && bucket < (complete[0]?.[0] ?? Infinity)) return "warming-up";
    return onlyLikesAreLate || now > bucket + stepMs + (likesAgeMs ?? 0) + 2 * pollMs + HUB_DELAY_MS
      ? "incomplete"
      : "open";
  }

  /** `age` counts the series' buckets before this one; `isSilent` means that its whole window saw no event. */
  return (group: string, bucket: number, measurement: Measurement, age: number, isSilent: boolean): Point => {
    const series = { monitor, metric, group };
    if (!contains(complete, bucket)) {
      const status = whyIncomplete(bucket);
      // An outage of ours is no count of zero.
      const unknown = status === "incomplete" && measurement.count === 0;
      return toPoint(series, bucket, unknown ? { value: null, count: 0 } : measurement, status);
    }
    if (!contains(judged, bucket)) return toPoint(series, bucket, measurement, "open");
    if (!isEvidence(measurement, metric)) return toPoint(series, bucket, measurement, "empty");
    if (!isSilent) return toPoint(series, bucket, measurement, "open");
    return age + 1 < MIN_POINTS
      ? toPoint(series, bucket, measurement, "warming-up")
      : toPoint(series, bucket, measurement, "normal", SILENCE);
  };
}
