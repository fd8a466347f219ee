// Meters and counters report a running total, and what matters is how fast it grows.

/** Each reading less that of the step before. There is none after a gap, or after a reset. `slots` are distinct. */
export function increases(readings: readonly number[], slots: readonly number[]): number[] {
  return readings.map((reading, i) => {
    const increase = slots[i] === slots[i - 1]! + 1 ? reading - readings[i - 1]! : NaN;
    // The digits that subtraction adds, as in 1000.3 - 1000.1, were never measured.
    const decimals = 15 - Math.ceil(Math.log10(Math.abs(reading) + 1));
    return increase >= 0 ? Number(increase.toFixed(Math.max(0, decimals))) : NaN;
  });
}

/** Whether a series only rises, but for a rare reset to near its start. */
export function onlyRises(values: readonly number[]): boolean {
  let [rises, resets, steps, previous] = [0, 0, 0, NaN];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (value < previous && (value > previous / 2 || value < 0)) return false;
    if (value < previous) resets++;
    if (value > previous) rises++;
    [previous, steps] = [value, steps + 1];
  }
  return rises >= Math.max(8, steps / 4) && resets <= rises / 20;
}
