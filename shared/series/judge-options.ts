// How a monitor's metric is put to the engine. The dashboard's preview shares this, so that the two agree.
import type { JudgeOptions } from "../detection/judge.js";
import type { Verdict } from "../detection/verdict.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import type { Point } from "./point.js";

export type Judging = Pick<
  Monitor,
  "stepMs" | "window" | "memory" | "sensitivity" | "maxAnomalyRatio" | "timeZone" | "settleAfter"
>;

export function judgeOptions(monitor: Judging, { aggregate, direction, minChange }: Metric): JudgeOptions {
  const { stepMs, window, memory, sensitivity, maxAnomalyRatio, timeZone, settleAfter } = monitor;
  return {
    ...{ stepMs, window, memory, sensitivity, maxAnomalyRatio, timeZone, settleAfter, direction, minChange },
    isCount: aggregate === "count",
    flagsStuck: true,
  };
}

/** The number of events that a value is estimated from. An exact total, minimum or maximum is no estimate. */
export function eventsBehind(
  { count, sampleSize }: Pick<Point, "count" | "sampleSize">,
  { aggregate }: Metric,
): number | undefined {
  return aggregate === "avg" ? Math.min(count, sampleSize ?? count) : sampleSize;
}

/** A total can be judged with no events at all, so for a total `minCount` only holds back a rise. */
export function applyMinCount(verdict: Verdict, value: number, count: number, minCount: number): Verdict {
  const counts = count >= minCount || value < verdict.expectedValue || count === 0;
  return !verdict.isAnomaly || counts ? verdict : { ...verdict, isAnomaly: false, severity: 0, reason: undefined };
}
