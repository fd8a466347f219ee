import type { MonitorRules } from "./apply-monitor-rules.js";
import { WEEK_MS } from "./durations.js";

/** The fewest points that can be judged. */
export const MIN_POINTS = 12;
export const DEFAULT_WINDOW = 72;
export const DEFAULT_SETTLE_AFTER = 72;

/** Four weeks of buckets, kept between 400 and 2,016. */
export function defaultMemory(stepMs: number | undefined): number {
  return Math.max(400, Math.min(2016, Math.round((4 * WEEK_MS) / (stepMs ?? 1))));
}

export interface JudgeOptions extends MonitorRules {
  /** The length of a bucket. Without it there is no clock, and `time` counts points: 0, 1, 2… */
  stepMs?: number;
  /** The latest buckets, which give the present level and noise. */
  window: number;
  /** The buckets that give the rhythm, and how far the series has strayed before. With 0 the window is all there is. */
  memory: number;
  maxAnomalyRatio: number;
  /** The IANA zone whose clock the rhythms follow. Default UTC. */
  timeZone?: string;
  /** The season's length in buckets, or 0 for no season. Found when absent. */
  period?: number;
  /** After this many buckets a lasting event is the new normal. */
  settleAfter: number;
  /** A noisy value that freezes is an anomaly. */
  flagsStuck?: boolean;
}
