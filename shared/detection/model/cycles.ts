import { DAY_MS, MONTH_MS, WEEK_MS } from "../durations.js";
import { zoneOffset } from "./zone-offset.js";

/** A stretch of time that a series may repeat. */
export interface Cycle {
  /** Its usual length in buckets. */
  length: number;
  /** How many earlier cycles have a say. */
  count: number;
  /** How many buckets before `time` the same time was, `cycles` ago. Both are negative for a later cycle. */
  lag: (time: number, cycles: number) => number;
}

/** A week of days, so that every weekday has one vote. Other short cycles get as many. */
export const MOST_CYCLES = 7;
/** A month of weeks. */
const WEEKS = 4;
const MONTHS = 4;

/** The day, the week and, for daily buckets, the month: those that are two buckets or more, and fit in `reach`. */
export function calendarCycles(stepMs: number | undefined, timeZone: string | undefined, reach: number): Cycle[] {
  if (stepMs === undefined) return [];
  // Buckets of a day or more do not move with the clock.
  const zone = stepMs < DAY_MS ? timeZone : undefined;
  const cycles = [clockCycle(DAY_MS, MOST_CYCLES, stepMs, zone), clockCycle(WEEK_MS, WEEKS, stepMs, zone)];
  if (stepMs === DAY_MS) cycles.push({ length: Math.ceil(MONTH_MS / DAY_MS), count: MONTHS, lag: daysSinceSameDate });
  return cycles.filter(({ length }) => length >= 2 && length <= reach);
}

export function periodCycle(period: number): Cycle {
  return { length: period, count: MOST_CYCLES, lag: (_, cycles) => cycles * period };
}

function clockCycle(cycleMs: number, count: number, stepMs: number, timeZone: string | undefined): Cycle {
  const steps = cycleMs / stepMs;
  const length = Math.round(steps);
  if (timeZone === undefined || timeZone === "UTC") {
    return { length, count, lag: (_, cycles) => Math.round(cycles * steps) };
  }
  const offsetAt = zoneOffset(timeZone);
  const lag = (time: number, cycles: number): number => {
    const offset = offsetAt(time);
    const then = time - cycles * cycleMs;
    // Near a change of the clock, the first guess can land on its wrong side.
    const guess = offsetAt(then);
    const earlier = guess === offset ? guess : offsetAt(then + offset - guess);
    return Math.round((cycles * cycleMs + earlier - offset) / stepMs);
  };
  return { length, count, lag };
}

/** A month's last day answers to the last day of the others. */
function daysSinceSameDate(time: number, months: number): number {
  // Noon is on the bucket's own date, in whichever zone its days begin.
  const noon = new Date(time + DAY_MS / 2);
  const [year, month, day] = [noon.getUTCFullYear(), noon.getUTCMonth(), noon.getUTCDate()];
  const today = Date.UTC(year, month, day);
  const lastThen = Date.UTC(year, month - months + 1, 0);
  const isLast = today === Date.UTC(year, month + 1, 0);
  return (today - (isLast ? lastThen : Math.min(lastThen, Date.UTC(year, month - months, day)))) / DAY_MS;
}
