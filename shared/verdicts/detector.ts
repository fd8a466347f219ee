import { applyMonitorRules } from "../detection/apply-monitor-rules.js";
import { judgeWindow } from "../detection/judge-window.js";
import type { Verdict } from "../detection/verdict.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { createRemoteDetector } from "./remote/detector.js";

/** Judges the last of a window's values, which is that of `bucket`. A failure leaves the bucket to be judged later. */
export type Detector = (values: (number | null)[], metric: Metric, bucket: number) => Verdict | Promise<Verdict>;

/** A detector serves one run. */
export function createDetector(context: RunContext, monitor: Monitor): Detector {
  const { stepMs, sensitivity, maxAnomalyRatio, detector } = monitor;
  const remote = detector && createRemoteDetector(context, monitor, detector);
  return (values, { direction, aggregate }, bucket) => {
    const options = { stepMs, sensitivity, maxAnomalyRatio, direction, isCount: aggregate === "count" };
    return remote
      ? remote(values, bucket).then((verdict) => applyMonitorRules(values.at(-1)!, verdict, options))
      : judgeWindow(values, options);
  };
}
