import type { Metric } from "../monitors/monitor.js";
import { addExactly, roundSum, type ExactSum } from "./exact-sum.js";

type Tally = [count: number, min: number, max: number, sum: ExactSum];

/** One group's events in one bucket. Each field keeps what any aggregate needs, so a metric can change its own. */
export type Totals = [events: number, fields: Record<string, Tally>];

export type GroupTotals = Map<string, Totals>;
export type StoredTotals = [group: string, totals: Totals][];

function totalsOf(groups: GroupTotals, group: string): Totals {
  let totals = groups.get(group);
  if (totals === undefined) groups.set(group, (totals = [0, {}]));
  return totals;
}

function widen(fields: Totals[1], field: string, count: number, min: number, max: number): ExactSum {
  const tally = (fields[field] ??= [0, min, max, []]);
  tally[0] += count;
  tally[1] = Math.min(tally[1], min);
  tally[2] = Math.max(tally[2], max);
  return tally[3];
}

export function addEvent(groups: GroupTotals, group: string, weight: number, values: Record<string, number>): void {
  const totals = totalsOf(groups, group);
  totals[0] += weight;
  for (const field in values) {
    const value = values[field]!;
    addExactly(widen(totals[1], field, 1, value, value), value);
  }
}

export function mergeTotals(parts: readonly StoredTotals[]): StoredTotals {
  const groups: GroupTotals = new Map();
  for (const [group, [events, fields]] of parts.flat()) {
    const totals = totalsOf(groups, group);
    totals[0] += events;
    for (const [field, [count, min, max, sum]] of Object.entries(fields)) {
      const merged = widen(totals[1], field, count, min, max);
      for (const part of sum) addExactly(merged, part);
    }
  }
  return [...groups];
}

export interface Measurement {
  value: number | null;
  /** The events that fed the metric. */
  count: number;
  /** The value is estimated from a sample of this many posts. */
  sampleSize?: number;
}

/** Whether a bucket without events still has a value for this metric, namely 0. */
function isAdditive({ aggregate }: Metric): boolean {
  return aggregate === "count" || aggregate === "sum";
}

export function measure(totals: Totals | undefined, metric: Metric): Measurement {
  if (metric.field === undefined) return { value: totals?.[0] ?? 0, count: totals?.[0] ?? 0 };
  const tally = totals?.[1][metric.field];
  if (tally === undefined) return { value: isAdditive(metric) ? 0 : null, count: 0 };
  const [count, min, max] = tally;
  const sum = roundSum(tally[3]);
  // Rounding the sum and then the quotient can put the average of equal values just beside them.
  const avg = Math.min(max, Math.max(min, sum / count));
  return { value: { count, sum, avg, min, max }[metric.aggregate], count };
}

/** An average of fewer than `minCount` events is shown, but neither judged nor a baseline. */
export function isEvidence({ count }: Measurement, metric: Metric): boolean {
  return isAdditive(metric) || count >= metric.minCount;
}
