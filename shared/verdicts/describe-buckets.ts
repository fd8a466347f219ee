import { isEvidence, type Measurement } from "../aggregates/totals.js";
import { MIN_POINTS } from "../detection/judge.js";
import { completeBuckets, uncollectedBuckets, unconfirmed, waitsForLikes, type Coverage } from "../series/coverage.js";
import { contains, intersect, subtract, type Intervals } from "../series/intervals.js";
import type { Point, Status } from "../series/point.js";
import type { ShardState } from "./shard-state.js";
import { judgedPoint, toPoint, type Judged, type SeriesName } from "./verdict-rows.js";

/** A source gets two of its polls, and this much for the hub, before a bucket that it has not covered is incomplete. */
const HUB_DELAY_MS = 120_000;

const SILENCE = { expectedValue: 0, upperMargin: 0, lowerMargin: 0, isAnomaly: false, severity: 0 };
const UNKNOWN = { value: null, count: 0 };

export interface Circumstances {
  state: ShardState;
  coverage: Coverage;
  now: number;
  asJudged: boolean;
}

export interface StoredBucket {
  group: string;
  bucket: number;
  /** Counts the series' buckets before this one. */
  age: number;
  measurement: Measurement;
  judged: Judged | undefined;
}

/** Makes points of one metric's buckets. Only a verdict is stored: every other status is worked out here. */
export function describeBuckets(
  { monitor, metric }: Omit<SeriesName, "group">,
  { state, coverage, now, asJudged }: Circumstances,
): (stored: StoredBucket) => Point {
  const { stepMs, longestPollMs } = monitor;
  const seen = subtract(completeBuckets(monitor, metric, state), state.unjudged);
  const complete = completeBuckets(monitor, metric, { coverage, closedThrough: state.closedThrough });
  const uncollected = uncollectedBuckets(metric, coverage);
  const provisional = unconfirmed(state.coverage);
  const likesAgeMs = waitsForLikes(monitor, metric) ? monitor.likesAgeMs! : undefined;

  function whyIncomplete(bucket: number): Status {
    // An increase also needs the end of the bucket before.
    const whole: Intervals = [[bucket - (metric.aggregate === "increase" ? 1 : 0), bucket + stepMs]];
    if (bucket + stepMs > now) return "open";
    if (contains(uncollected, bucket)) return "incomplete";
    if (longestPollMs === undefined) return intersect(whole, coverage.outage).length > 0 ? "incomplete" : "open";
    const onlyLikesAreLate =
      likesAgeMs !== undefined &&
      subtract(whole, coverage.read).length === 0 &&
      intersect(whole, coverage.lateLikes).length > 0;
    if (onlyLikesAreLate && bucket < (complete[0]?.[0] ?? Infinity)) return "warming-up";
    return onlyLikesAreLate || now > bucket + stepMs + (likesAgeMs ?? 0) + 2 * longestPollMs + HUB_DELAY_MS
      ? "incomplete"
      : "open";
  }

  return ({ group, bucket, age, measurement, judged }) => {
    const series = { monitor, metric, group };
    if (contains(uncollected, bucket)) return toPoint(series, bucket, UNKNOWN, whyIncomplete(bucket));
    if (judged?.partial) {
      const status = contains(complete, bucket) ? "open" : whyIncomplete(bucket);
      return {
        ...judgedPoint(
          series,
          bucket,
          asJudged ? judged : { ...judged, ...measurement, value: measurement.value ?? judged.value },
        ),
        status,
      };
    }
    const isCurrent = judged?.value === measurement.value && judged.count === measurement.count;
    if (judged && (isCurrent || asJudged)) return judgedPoint(series, bucket, judged);
    if (!contains(complete, bucket)) {
      const status = whyIncomplete(bucket);
      // An outage of ours is no count of zero.
      return toPoint(
        series,
        bucket,
        status === "incomplete" && measurement.count === 0 ? UNKNOWN : measurement,
        status,
      );
    }
    if (!contains(seen, bucket)) return toPoint(series, bucket, measurement, "open");
    if (!isEvidence(measurement, metric)) return toPoint(series, bucket, measurement, "empty");
    const isWaiting = measurement.count > 0 || intersect([[bucket, bucket + stepMs]], provisional).length > 0;
    if (isWaiting) return toPoint(series, bucket, measurement, "open");
    // What is left is a zero that was too ordinary to store.
    return age + 1 < MIN_POINTS
      ? toPoint(series, bucket, measurement, "warming-up")
      : toPoint(series, bucket, measurement, "normal", SILENCE);
  };
}
