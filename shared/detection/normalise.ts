import { allocate } from "./statistics/allocate.js";

/** Veltkamp's factor that rounds a double to 40 bits, about 12 digits. */
const SPLITTER = 2 ** 13 + 1;

/**
 * Brings a series within ±1, with NaN for null. Squares then neither overflow nor vanish, and, since the last digits
 * are rounded away, a tie falls the same way in a series and in any multiple of it.
 */
export function normalise(series: readonly (number | null)[]): Float64Array {
  const values = allocate(series.length);
  let unit = 0;
  for (let index = 0; index < series.length; index++) {
    const size = Math.abs((values[index] = series[index] ?? NaN));
    if (size > unit) unit = size;
  }
  for (let index = 0; index < values.length; index++) {
    const value = values[index]! / (unit || 1);
    const split = value * SPLITTER;
    values[index] = split - (split - value);
  }
  return values;
}
