import { DAY_MS } from "../durations.js";
import type { Timestamp } from "./parse-timestamp.js";
import type { Step } from "./step.js";

export type Placement = { slots: number[] } | { offGrid: number; onGrid: number };

/** One stray point among the first three still leaves an anchor that the others agree with. */
const ANCHORS = 3;

/**
 * Gives each ascending timestamp its number of steps from the first, or finds the point that is off the grid.
 * The grid may run in UTC or in the time as written, so local midnights survive a change to summer time.
 */
export function placeOnGrid(timestamps: readonly Timestamp[], step: Step): Placement {
  const slots = placeInUtc(timestamps, step);
  return slots ? { slots } : searchForGrid(timestamps, step);
}

/** The usual case, which the search would find too, at several times the cost. */
function placeInUtc(timestamps: readonly Timestamp[], step: Step): number[] | undefined {
  if (step.months > 0) return undefined;
  const slots = [];
  for (const { instant } of timestamps) {
    const distance = instant - timestamps[0]!.instant;
    const slot = Math.round(distance / step.ms);
    if (slot * step.ms !== distance) return undefined;
    slots.push(slot);
  }
  return slots;
}

function searchForGrid(timestamps: readonly Timestamp[], step: Step): Placement {
  let best = { misfits: Infinity, offGrid: 0, onGrid: 0 };
  for (let anchor = 0; anchor < ANCHORS; anchor++) {
    for (const clock of ["instant", "wallClock"] as const) {
      const times = timestamps.map((timestamp) => timestamp[clock]);
      for (const slots of candidateSlots(times, times[anchor]!, step)) {
        const fits = (slot: number, index: number): boolean => Number.isInteger(slot) && !(slot <= slots[index - 1]!);
        if (slots.every(fits)) return { slots };
        const misfits = slots.length - slots.filter(fits).length;
        if (misfits < best.misfits) {
          best = { misfits, offGrid: slots.findIndex((slot, index) => !fits(slot, index)), onGrid: anchor };
        }
      }
    }
  }
  return best;
}

function candidateSlots(times: readonly number[], anchor: number, step: Step): number[][] {
  if (step.months === 0) {
    return [times.map((time) => ((time - anchor) % step.ms === 0 ? (time - anchor) / step.ms : NaN))];
  }
  const origin = calendarPlace(anchor);
  const places = times.map(calendarPlace);
  // A month's last day may stand for any later day: 28 February is followed by 28 March or by 31 March.
  const days = [origin.day, ...[29, 30, 31].filter((day) => origin.day === origin.lastDay && day > origin.day)];
  return days.map((day) =>
    places.map((place) =>
      place.day === Math.min(day, place.lastDay) && place.timeOfDay === origin.timeOfDay
        ? (place.month - origin.month) / step.months
        : NaN,
    ),
  );
}

function calendarPlace(time: number): { month: number; day: number; lastDay: number; timeOfDay: number } {
  const date = new Date(time);
  const month = date.getUTCFullYear() * 12 + date.getUTCMonth();
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + 1, 0);
  return { month, day, lastDay: date.getUTCDate(), timeOfDay: time - Math.floor(time / DAY_MS) * DAY_MS };
}
