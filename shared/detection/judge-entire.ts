import type { JudgeOptions } from "./judge.js";
import { judgeSeries } from "./judge-series.js";
import type { Verdict } from "./verdict.js";

export type EntireOptions = Omit<JudgeOptions, "window" | "memory">;

export interface EntireJudgement {
  /** The season's length in buckets, or 0. */
  period: number;
  /** One for each value; null for null. */
  verdicts: (Verdict | null)[];
}

/** Judges every value with hindsight. `times` ascend, as they do for a `Judge`. */
export function judgeEntire(
  times: ArrayLike<number>,
  values: readonly (number | null)[],
  options: EntireOptions,
): EntireJudgement {
  const slots = Array.from(times, (time) => Math.round((time - times[0]!) / (options.stepMs ?? 1)));
  const grid = new Array<number | null>((slots.at(-1) ?? -1) + 1).fill(null);
  slots.forEach((slot, index) => (grid[slot] = values[index] ?? null));
  const { period, verdicts } = judgeSeries(grid, options);
  return { period, verdicts: slots.map((slot) => verdicts[slot] ?? null) };
}
