import { allocate } from "./allocate.js";

/**
 * Each value minus the one `lag` before it; NaN where either is.
 *
 * @example differences(Float64Array.of(1, 4, 9), 1) // [3, 5]
 */
export function differences(values: Float64Array, lag: number): Float64Array {
  const result = allocate(Math.max(0, values.length - lag));
  for (let index = 0; index < result.length; index++) result[index] = values[index + lag]! - values[index]!;
  return result;
}
