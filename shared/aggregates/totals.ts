import type { Metric } from "../monitors/monitor.js";
import { keepsLatest, tallyKey } from "../monitors/tally-key.js";
import { addExactly, roundSum, type ExactSum } from "./exact-sum.js";

export interface Reading {
  time: number;
  value: number;
}

export interface Tally {
  count: number;
  min: number;
  max: number;
  sum: ExactSum;
  /** Only for an increase. */
  latest?: Reading;
}

/** One group's events in one bucket. Each tally keeps what any aggregate needs, so a metric can change its own. */
export interface Totals {
  events: number;
  tallies: Record<string, Tally>;
  /** The events that there were in all, by the source's own count. */
  volume?: number;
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

/** Of two readings at one time the greater stands, so that the order of arrival does not matter. */
function keepLatest(tally: Tally, reading: Reading): void {
  const { latest } = tally;
  if (!latest || (reading.time - latest.time || reading.value - latest.value) > 0) tally.latest = reading;
}

/** What one event adds to its bucket. */
export interface Contribution {
  group: string;
  weight: number;
  values: Record<string, number>;
  time?: number;
  volume?: number;
}

export function addEvent(groups: GroupTotals, { group, weight, values, time, volume }: Contribution): void {
  const totals = totalsOf(groups, group);
  totals.events += weight;
  if (volume !== undefined) totals.volume = Math.max(volume, totals.volume ?? 0);
  for (const key in values) {
    const value = values[key]!;
    const tally = widen(totals, key, 1, value, value);
    addExactly(tally.sum, value);
    if (time !== undefined && keepsLatest(key)) keepLatest(tally, { time, value });
  }
}

export function mergeTotals(parts: readonly GroupTotals[]): GroupTotals {
  const groups: GroupTotals = new Map();
  for (const [group, { events, tallies, volume }] of parts.flatMap((part) => [...part])) {
    const totals = totalsOf(groups, group);
    totals.events += events;
    if (volume !== undefined) totals.volume = Math.max(volume, totals.volume ?? 0);
    for (const [key, { count, min, max, sum, latest }] of Object.entries(tallies)) {
      const merged = widen(totals, key, count, min, max);
      for (const part of sum) addExactly(merged.sum, part);
      if (latest) keepLatest(merged, latest);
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
  /** How far the sample's highest post alone moves that estimate up, and its lowest down. */
  sway?: { up: number; down: number };
}

const NO_TOTALS: Totals = { events: 0, tallies: {} };

/** Whether a bucket without events still has a value for this metric, namely 0. */
function isAdditive({ aggregate }: Metric): boolean {
  return aggregate === "count" || aggregate === "sum";
}

/** A counter never falls, so any reading out of line shows a reset, even if it has since climbed past the old mark. */
function increase({ min, max, latest }: Tally, before: Tally | undefined): number | null {
  if (!latest || !before?.latest || min < before.latest.value || max > latest.value) return null;
  return latest.value - before.latest.value;
}

function measureTally(tally: Tally | undefined, metric: Metric, before: Tally | undefined): Measurement {
  if (tally === undefined) return { value: isAdditive(metric) ? 0 : null, count: 0 };
  const { count, min, max } = tally;
  if (metric.aggregate === "increase") return { value: increase(tally, before), count };
  const sum = roundSum(tally.sum);
  // Without a field, the tally holds the events' weights.
  if (metric.field === undefined) return { value: sum, count: sum };
  // Rounding the sum and then the quotient can put the average of equal values just beside them.
  const avg = Math.min(max, Math.max(min, sum / count));
  return { value: { count, sum, avg, min, max }[metric.aggregate], count };
}

/** The sway of an estimate that is `scale` times the mean of `size` posts. One post alone could be anything. */
function swayOf(mean: number, size: number, { min, max }: Pick<Tally, "min" | "max">, scale = 1): Measurement["sway"] {
  if (size === 1) return { up: Infinity, down: Infinity };
  return { up: (scale * (max - mean)) / (size - 1), down: (scale * (mean - min)) / (size - 1) };
}

/** A metric's value in one group's bucket. `before` is the same group's bucket just before, which an increase needs. */
export function measure(totals: Totals | undefined, metric: Metric, before: Totals | undefined): Measurement {
  const { events, volume = 0, tallies } = totals ?? NO_TOTALS;
  const key = tallyKey(metric);
  if (key === undefined) return { value: Math.max(events, volume), count: Math.max(events, volume) };
  const measured = measureTally(tallies[key], metric, before?.tallies[key]);
  if (volume <= events) return measured;

  // The events are only a sample of the volume.
  const { value, count } = measured;
  if (value === null || events === 0) return { value: null, count };
  if (metric.aggregate === "avg") return { value, count, sampleSize: count, sway: swayOf(value, count, tallies[key]!) };
  if (!isAdditive(metric)) return { value, count, sampleSize: count };
  const scaled = (value * volume) / events;
  // Each post adds 1 to a count and its value to a sum, unless it does not feed the metric.
  const { min = 0, max = 0 } = metric.aggregate === "count" ? { min: 1, max: 1 } : (tallies[key] ?? {});
  const range = count < events ? { min: Math.min(0, min), max: Math.max(0, max) } : { min, max };
  const sway = swayOf(value / events, events, range, volume);
  return { value: metric.aggregate === "count" ? Math.round(scaled) : scaled, count, sampleSize: events, sway };
}

/** An average of fewer than `minCount` events is shown, but neither judged nor a baseline. */
export function isEvidence({ value, count }: Measurement, metric: Metric): boolean {
  return value !== null && (isAdditive(metric) || count >= metric.minCount);
}
