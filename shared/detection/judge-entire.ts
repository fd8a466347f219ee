import { beyondRatio, including } from "./anomaly-ratio.js";
import { WEEK_MS } from "./durations.js";
import { DEFAULT_WINDOW, MIN_POINTS, type JudgeOptions } from "./options.js";
import { Reporter } from "./reporter.js";
import type { Verdict } from "./verdict.js";

export type EntireOptions = Omit<JudgeOptions, "window" | "memory">;

export interface EntireJudgement {
  /** The season's length in buckets, or 0. */
  period: number;
  /** One for each value; null for null. */
  verdicts: (Verdict | null)[];
}

/** The most buckets remembered, unless the period needs more: as many as a request can send. */
const LONGEST_MEMORY = 8640;
/** The first reading covers this many buckets, a week and four periods, as far as the memory reaches. */
const SHORTEST_TRIAL = 2016;
/** The latest buckets searched for a period: enough for months of minutes, and a bound on the cost. */
const LONGEST_SEARCH = 2 ** 18;

/**
 * Judges every value with hindsight: the judge learns from a first reading, and starts over. `times` ascend, as they do
 * for a `Judge`. `counted` are the values that `maxAnomalyRatio` is a share of; the others were imputed.
 */
export function judgeEntire(
  times: ArrayLike<number>,
  values: readonly (number | null)[],
  options: EntireOptions,
  counted?: readonly number[],
): EntireJudgement {
  const verdicts = new Array<Verdict | null>(values.length).fill(null);
  const known: number[] = [];
  for (let index = 0; index < values.length; index++) if (values[index] !== null) known.push(index);
  if (known.length < MIN_POINTS) return { period: options.period ?? 0, verdicts };

  const slotOf = (index: number): number => Math.round((times[index]! - times[known[0]!]!) / (options.stepMs ?? 1));
  const span = slotOf(known.at(-1)!) + 1;
  const memory = Math.min(span, Math.max(LONGEST_MEMORY, 4 * (options.period ?? 0), slotOf(known[MIN_POINTS - 1]!)));
  const reporter = new Reporter({ ...options, window: Math.min(DEFAULT_WINDOW, span), memory, maxAnomalyRatio: 1 });
  const latest = latestOnGrid(values, known, slotOf, span);
  const period = reporter.tracker.survey(latest, times[known[0]!]! + (span - latest.length) * (options.stepMs ?? 1), 2);

  const trial = Math.max(
    SHORTEST_TRIAL,
    WEEK_MS / (options.stepMs ?? WEEK_MS),
    4 * period,
    slotOf(known[MIN_POINTS - 1]!),
  );
  for (const index of known) {
    if (slotOf(index) > Math.min(trial, memory)) break;
    reporter.next(times[index]!, values[index]!, undefined, false);
  }
  reporter.rewind();
  const ranks = new Float32Array(values.length);
  for (const index of known) {
    verdicts[index] = reporter.next(times[index]!, values[index]!)!;
    ranks[index] = reporter.strength;
  }
  for (const index of beyondRatio(counted ?? known, ranks, options.maxAnomalyRatio)) {
    const verdict = verdicts[index]!;
    if (verdict.isAnomaly && !verdict.reason) verdicts[index] = including(values[index]!, verdict);
  }
  return { period, verdicts };
}

function latestOnGrid(
  values: readonly (number | null)[],
  known: readonly number[],
  slotOf: (index: number) => number,
  span: number,
): (number | null)[] {
  const skipped = Math.max(0, span - LONGEST_SEARCH);
  const grid = new Array<number | null>(span - skipped).fill(null);
  for (const index of known) if (slotOf(index) >= skipped) grid[slotOf(index) - skipped] = values[index]!;
  return grid;
}
