import { DAY_MS, HOUR_MS, WEEK_MS } from "../../shared/detection/durations.js";
import { findStep } from "../detect/step.js";
import { share } from "../files/table.js";

const MINUTE_MS = 60_000;
const LENGTHS = [MINUTE_MS, 5 * MINUTE_MS, 15 * MINUTE_MS, HOUR_MS, 3 * HOUR_MS, 6 * HOUR_MS, DAY_MS, WEEK_MS];
/** With more than these the replay takes long, and a chart has more points than pixels can show. */
const [MOST_BUCKETS, MOST_POINTS] = [6000, 150_000];
/** Half of these warm the detector up. */
const FEWEST_BUCKETS = 24;

export interface Pace {
  /** The usual distance between the rows of a series. */
  stepMs: number;
  /** Readings come at a steady pace, and events when they please. */
  isSteady: boolean;
}

/** `times` are those of one series, ascending. */
export function paceOf(times: readonly number[]): Pace {
  const distinct = times.filter((time, i) => time !== times[i - 1]);
  const { ms, months } = findStep(distinct);
  const steady = share([...times.keys()].slice(1), (i) => Math.abs(times[i]! - times[i - 1]! - ms) <= ms / 2);
  // No bucket may hold two months' readings, and none is as short as four weeks.
  return { stepMs: months ? Math.floor((ms - 2 * DAY_MS) / DAY_MS) * DAY_MS : ms, isSteady: steady > 0.55 };
}

/** For readings: their own pace, or the first round length above it that makes few enough points. */
export function bucketForReadings(stepMs: number, spanMs: number, seriesCount: number): number {
  const own =
    stepMs % MINUTE_MS === 0 && stepMs / MINUTE_MS <= (stepMs % HOUR_MS === 0 ? Infinity : 1440) ? [stepMs] : [];
  const lengths = [...own, ...LENGTHS.filter((length) => length > stepMs)];
  return lengths.find((length) => isAffordable(length, spanMs, seriesCount)) ?? lengths.at(-1) ?? WEEK_MS;
}

/** For events: an hour, unless there are so many that shorter buckets are well filled, or so few that it stays empty. */
export function bucketForEvents(eventCount: number, spanMs: number, seriesCount: number): number {
  const affordable = LENGTHS.filter((length) => isAffordable(length, spanMs, seriesCount));
  const judged = affordable.filter((length) => spanMs / length + 1 >= FEWEST_BUCKETS);
  const isFilled = (length: number): boolean => (eventCount * length) / spanMs >= (length < HOUR_MS ? 20 : 2);
  return judged.find(isFilled) ?? judged.at(-1) ?? affordable[0] ?? WEEK_MS;
}

function isAffordable(length: number, spanMs: number, seriesCount: number): boolean {
  return spanMs / length <= Math.min(MOST_BUCKETS, Math.max(3 * FEWEST_BUCKETS, MOST_POINTS / seriesCount));
}

/** A bucket's length as monitors.json gives it. */
export function granularityOf(lengthMs: number): {
  granularity: "daily" | "hourly" | "minutely";
  customInterval?: number;
} {
  const [granularity, unitMs] =
    lengthMs % DAY_MS === 0
      ? (["daily", DAY_MS] as const)
      : lengthMs % HOUR_MS === 0
        ? (["hourly", HOUR_MS] as const)
        : (["minutely", MINUTE_MS] as const);
  return { granularity, ...(lengthMs > unitMs && { customInterval: lengthMs / unitMs }) };
}
