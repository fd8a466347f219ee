import type { Metric } from "../monitors/monitor.js";
import { addExactly, roundSum, type ExactSum } from "./exact-sum.js";

export interface Tally {
  count: number;
  min: number;
  max: number;
  sum: ExactSum;
}

/** One group's events in one bucket. Each tally keeps what any aggregate needs, so a metric can change its own. */
export interface Totals {
  events: number;
  tallies: Record<string, Tally>;
}

export type GroupTotals = Map<string, Totals>;

function totalsOf(groups: GroupTotals, group: string): Totals {
  let totals = groups.get(group);
  if (totals === undefined) groups.set(group, (totals = { events: 0, tallies: {} }));
  return totals;
}

function widen({ tallies }: Totals, key: string, count: number, min: number, max: number): Tally {
  const tally = (tallies[key] ??= { count: 0, min, max, sum: [] });
  tally.count += count;
  tally.min = Math.min(tally.min, min);
  tally.max = Math.max(tally.max, max);
  return tally;
}

/** What one event adds to its bucket. */
export interface Contribution {
  group: string;
  weight: number;
  values: Record<string, number>;
}

export function addEvent(groups: GroupTotals, { group, weight, values }: Contribution): void {
  const totals = totalsOf(groups, group);
  totals.events += weight;
  for (const key in values) {
    const value = values[key]!;
    addExactly(widen(totals, key, 1, value, value).sum, value);
  }
}

export function mergeTotals(parts: readonly GroupTotals[]): GroupTotals {
  const groups: GroupTotals = new Map();
  for (const [group, { events, tallies }] of parts.flatMap((part) => [...part])) {
    const totals = totalsOf(groups, group);
    totals.events += events;
    for (const [key, { count, min, max, sum }] of Object.entries(tallies)) {
      const merged = widen(totals, key, count, min, max);
      for (const part of sum) addExactly(merged.sum, part);
    }
  }
  return groups;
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
  if (metric.field === undefined) return { value: totals?.events ?? 0, count: totals?.events ?? 0 };
  const tally = totals?.tallies[metric.field];
  if (tally === undefined) return { value: isAdditive(metric) ? 0 : null, count: 0 };
  const { count, min, max } = tally;
  const sum = roundSum(tally.sum);
  // Rounding the sum and then the quotient can put the average of equal values just beside them.
  const avg = Math.min(max, Math.max(min, sum / count));
  return { value: { count, sum, avg, min, max }[metric.aggregate], count };
}

/** An average of fewer than `minCount` events is shown, but neither judged nor a baseline. */
export function isEvidence({ count }: Measurement, metric: Metric): boolean {
  return isAdditive(metric) || count >= metric.minCount;
}
