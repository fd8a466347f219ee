import { allocate, copyOf } from "../statistics/allocate.js";
import { bridgeGaps } from "../statistics/gaps.js";
import { select } from "../statistics/quantile.js";

/**
 * What the season adds at each phase: the median distance from the mean of the period around. This is the classical
 * decomposition, with medians so that a shift or a burst leaves no trace in other cycles. `[0]` without a season.
 */
export function seasonalProfile(values: Float64Array, period: number): Float64Array {
  if (period < 2) return allocate(1);
  const sums = bridgeGaps(copyOf(values));
  for (let index = 1; index < sums.length; index++) sums[index]! += sums[index - 1]!;
  const distances = allocate(Math.ceil(values.length / period));
  const profile = allocate(period);
  for (let phase = 0; phase < period; phase++) {
    let count = 0;
    for (let index = phase; index < values.length; index += period) {
      const end = index + (period >> 1);
      if (end < period - 1 || end >= values.length || Number.isNaN(values[index])) continue;
      distances[count++] = values[index]! - (sums[end]! - (end < period ? 0 : sums[end - period]!)) / period;
    }
    if (count > 0)
      profile[phase] = (select(distances, count, count >> 1) + select(distances, count, (count - 1) >> 1)) / 2;
  }
  return profile;
}

export function removeSeason(values: Float64Array, profile: Float64Array): Float64Array {
  const result = allocate(values.length);
  for (let index = 0; index < values.length; index++) result[index] = values[index]! - profile[index % profile.length]!;
  return result;
}
