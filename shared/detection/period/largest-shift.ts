import { median, robustSigma } from "../statistics/quantile.js";

export interface Shift {
  /** The first step at the new level. */
  at: number;
  rise: number;
}

/** The level on each side of a step is the median of up to this many values. */
const SIDE_POINTS = 24;
/** A step is a shift when those levels are this many of their standard deviations apart. */
const LEAST_SHIFT = 2;

/** The largest step between neighbours, if the level stays changed after it. */
export function largestShift(values: Float64Array): Shift | undefined {
  let at = 0;
  let rise = 0;
  for (let index = 1; index < values.length; index++) {
    const step = values[index]! - values[index - 1]!;
    if (!(Math.abs(step) > Math.abs(rise))) continue;
    at = index;
    rise = step;
  }
  const before = values.subarray(Math.max(0, at - SIDE_POINTS), at);
  const after = values.subarray(at, at + SIDE_POINTS);
  const from = median(before);
  const to = median(after);
  const isShift =
    at > 0 &&
    (to - from) / rise > 0.5 &&
    Math.abs(to - from) > LEAST_SHIFT * Math.min(robustSigma(before, from), robustSigma(after, to));
  return isShift ? { at, rise } : undefined;
}
