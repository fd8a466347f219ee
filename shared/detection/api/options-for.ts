import { DEFAULT_SETTLE_AFTER, DEFAULT_WINDOW, type JudgeOptions } from "../options.js";
import type { DetectionInput, SeriesInput } from "./read-request.js";

/** A request's memory is all that it sends. An event that fills a third of that is no longer the exception. */
export function optionsFor({ series, sensitivity, maxAnomalyRatio }: DetectionInput): JudgeOptions {
  return {
    stepMs: series.stepMs,
    period: series.period,
    window: DEFAULT_WINDOW,
    memory: series.values.length,
    sensitivity,
    maxAnomalyRatio,
    settleAfter: Math.min(DEFAULT_SETTLE_AFTER, Math.floor(series.slots.length / 3)),
  };
}

export function timeAt({ start, stepMs }: SeriesInput, slot: number): number {
  return start + slot * (stepMs ?? 1);
}
