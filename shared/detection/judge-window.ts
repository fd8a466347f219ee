import { createJudge, DEFAULT_SETTLE_AFTER, type JudgeOptions } from "./judge.js";
import type { Verdict } from "./verdict.js";

export { MIN_POINTS } from "./judge.js";
export type { Verdict } from "./verdict.js";
export type WindowOptions = Omit<JudgeOptions, "window" | "memory" | "settleAfter">;

/** Judges the last of consecutive buckets by those alone. It must be a number, and so must `MIN_POINTS` in all. */
export function judgeWindow(values: readonly (number | null)[], options: WindowOptions): Verdict {
  const judge = createJudge({ ...options, window: values.length, memory: 0, settleAfter: DEFAULT_SETTLE_AFTER });
  return values.map((value, index) => judge.next(index * (options.stepMs ?? 1), value)).at(-1)!;
}
