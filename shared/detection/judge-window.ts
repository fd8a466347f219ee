import { applyMonitorRules, type MonitorRules } from "./apply-monitor-rules.js";
import { judgeLast } from "./judge-last.js";
import type { Verdict } from "./verdict.js";

export type { Verdict } from "./verdict.js";

export { MIN_POINTS } from "./judge.js";

export interface WindowOptions extends MonitorRules {
  stepMs: number;
  maxAnomalyRatio: number;
}

/**
 * Judges a monitor's latest bucket. `values` are consecutive buckets, with null for one that is no evidence.
 * The last must be a number, and so must `MIN_POINTS` in all.
 */
export function judgeWindow(values: readonly (number | null)[], options: WindowOptions): Verdict {
  return applyMonitorRules(values.at(-1)!, judgeLast(values, options).verdict, options);
}
