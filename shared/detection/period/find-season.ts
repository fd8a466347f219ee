import type { Cycle } from "../model/cycles.js";
import { normalise } from "../normalise.js";
import { findPeriod } from "./find-period.js";

/** A period earns a rhythm of its own when it leaves under this share of what each calendar cycle leaves. */
const CLEARLY_BETTER = 0.8;

export interface Season {
  /** The season's length in steps, or 0. */
  period: number;
  /** The same, or 0 when the calendar explains it as well: a month is no 30 days, nor a day 24 hours. */
  ownPeriod: number;
}

/** Finds the season of values one step apart, of which the first is at `start`. A null or NaN is no evidence. */
export function findSeason(
  series: readonly (number | null)[],
  start: number,
  stepMs: number | undefined,
  cycles: readonly Cycle[],
): Season {
  const values = normalise(series);
  const period = findPeriod(values, stepMs);
  if (period === 0 || cycles.some(({ length }) => length === period)) return { period, ownPeriod: 0 };
  const own = meanChange(values, () => period);
  const isExplained = cycles.some(
    ({ length, lag }) =>
      2 * length < values.length &&
      own + 1e-9 >= CLEARLY_BETTER * meanChange(values, (index) => lag(start + index * stepMs!, 1)),
  );
  return { period, ownPeriod: isExplained ? 0 : period };
}

function meanChange(values: Float64Array, lagAt: (index: number) => number): number {
  let sum = 0;
  let pairs = 0;
  for (let index = 1; index < values.length; index++) {
    const earlier = index - lagAt(index);
    const change = earlier < 0 ? NaN : Math.abs(values[index]! - values[earlier]!);
    if (Number.isNaN(change)) continue;
    sum += change;
    pairs++;
  }
  return sum / pairs;
}
