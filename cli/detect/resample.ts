import type { Step } from "../../shared/detection/api/step.js";
import { DAY_MS, WEEK_MS } from "../../shared/detection/durations.js";
import { WallClock, zoneNamed } from "../files/wall-clock.js";
import { counted } from "../../shared/formats/readable.js";
import { combine, type Combining } from "./combine.js";
import { gapBudget } from "./grid.js";
import type { DetectContext } from "./options.js";
import type { Samples } from "./samples.js";

export interface Buckets extends Samples {
  /** The indexes of the first and last bucket, if the file covers only a part of them and their totals fall short. */
  partial: number[];
}

/** Buckets are numbered, so that the empty ones between two others can be counted and named. */
interface Calendar {
  numberOf(time: number): number;
  startOf(number: number): number;
}

const FIRST_MONDAY = 4 * DAY_MS;

/** Aggregates ascending samples into buckets. `rowStep` is the usual distance between the rows. */
export async function resample(
  samples: Samples,
  step: Step,
  aggregate: Combining,
  rowStep: Step,
  { timezone, onNote }: DetectContext,
): Promise<Buckets> {
  const calendar = await calendarOf(step, timezone);
  const numbered = combine(samples, aggregate, (time) => calendar.numberOf(time));
  const { times: numbers, values } = aggregate === "count" ? withZeros(numbered) : numbered;
  const times = numbers.map((number) => calendar.startOf(number));
  const [rows, buckets] = [counted(samples.times.length, "row"), counted(times.length, "bucket")];
  onNote(`Resampled ${rows} into ${buckets} of ${step.name}, by ${aggregate}.`);

  const partial: number[] = [];
  if (aggregate === "sum" || aggregate === "count" || aggregate === "latest") {
    // The tenth allows for months of unequal length and for days of 25 hours.
    if (samples.times[0]! - times[0]! >= rowStep.ms * 0.9) partial.push(0);
    if (calendar.startOf(numbers.at(-1)! + 1) - samples.times.at(-1)! > rowStep.ms * 1.1)
      partial.push(times.length - 1);
  }
  return { times, values, partial };
}

/** Buckets are UTC, but days and longer follow `--timezone`. Weeks start on Monday. */
async function calendarOf({ ms, months }: Step, timezone: string | undefined): Promise<Calendar> {
  const origin = ms % WEEK_MS === 0 ? FIRST_MONDAY : 0;
  const monthOf = (date: Date): number => (date.getUTCFullYear() - 2000) * 12 + date.getUTCMonth();
  const utc: Calendar = {
    numberOf: (time) => Math.floor(months ? monthOf(new Date(time)) / months : (time - origin) / ms),
    startOf: (number) => (months ? Date.UTC(2000, number * months) : origin + number * ms),
  };
  if (timezone === undefined || (!months && ms % DAY_MS !== 0)) return utc;

  const zone = await zoneNamed(timezone);
  const clock = new WallClock(zone);
  const startOf = (number: number): number => clock.instantOf(utc.startOf(number));
  let [current, end] = [0, -Infinity];
  const numberOf = (time: number): number => {
    if (time >= end) end = startOf((current = utc.numberOf(time + zone.offset(time) * 60_000)) + 1);
    return current;
  };
  return { numberOf, startOf };
}

/** A count of nothing is 0. A gap too long to fill, as before one mistyped year, stays a gap. */
function withZeros({ times: numbers, values }: Samples): Samples {
  const gaps = numbers.map((number, i) => (i === 0 ? 0 : number - numbers[i - 1]! - 1));
  let [budget, longest] = [gapBudget(numbers.length), 0];
  for (const gap of Float64Array.from(gaps).sort()) if ((budget -= gap) >= 0) longest = gap;

  const filled: Samples = { times: [], values: [] };
  budget = gapBudget(numbers.length);
  numbers.forEach((number, i) => {
    const gap = gaps[i]! <= longest && gaps[i]! <= budget ? gaps[i]! : 0;
    budget -= gap;
    for (let back = gap; back >= 0; back--) {
      filled.times.push(number - back);
      filled.values.push(back === 0 ? values[i]! : 0);
    }
  });
  return filled;
}
