import { z } from "zod";
import { applyMonitorRules } from "../../detection/apply-monitor-rules.js";
import type { DetectionRequest } from "../../detection/index.js";
import { verdictFor, type Verdict } from "../../detection/verdict.js";
import type { DetectorConfig } from "../../monitors/detector-schema.js";
import type { Metric, Monitor } from "../../monitors/monitor.js";
import type { RunContext } from "../../series/run-context.js";
import { judgeOptions } from "../../series/judge-options.js";
import { connectDetector } from "./client.js";

const answerSchema = z.object({
  expectedValue: z.number(),
  upperMargin: z.number().min(0),
  lowerMargin: z.number().min(0),
  isAnomaly: z.boolean(),
  severity: z.number().min(0).nullish(),
});

/** A gap is left out: any number in its place would be taken as evidence. */
function toRequest(monitor: Monitor, values: readonly (number | null)[], bucket: number): DetectionRequest {
  const { stepMs, granularity, customInterval, maxAnomalyRatio } = monitor;
  const first = bucket - (values.length - 1) * stepMs;
  const series = values.flatMap((value, index) =>
    value === null ? [] : { timestamp: new Date(first + index * stepMs).toISOString(), value },
  );
  // The API's sensitivity is a whole number.
  return { series, granularity, customInterval, maxAnomalyRatio, sensitivity: Math.round(monitor.sensitivity) };
}

function toVerdict(answer: unknown, value: number): Verdict {
  const { data, error } = answerSchema.safeParse(answer);
  if (!data) {
    const field = String(error.issues[0]?.path[0] ?? "JSON object");
    throw new Error(`The detector's answer has no valid ${field}. Check the monitor's detector.endpoint.`);
  }
  // v1.0 has no severity, and v1.1 gave normal points one too.
  const severity = data.isAnomaly ? Math.min(1, data.severity ?? verdictFor(value, data).severity) : 0;
  return { ...data, severity };
}

/** Has an Anomaly Detector-compatible endpoint judge the last of `values`, which is that of `bucket`. */
export function createWindowJudge(
  context: RunContext,
  monitor: Monitor,
  config: DetectorConfig,
): (values: readonly (number | null)[], metric: Metric, bucket: number) => Promise<Verdict> {
  const detectLast = connectDetector(context, config);
  return async (values, metric, bucket) => {
    const value = values.at(-1)!;
    const verdict = toVerdict(await detectLast(toRequest(monitor, values, bucket)), value);
    return applyMonitorRules(value, verdict, judgeOptions(monitor, metric));
  };
}
