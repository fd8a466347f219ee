// The sentences that say how an incident ended. Only those of a recovery may sound as if the trouble were over.
import { DAY_MS, HOUR_MS } from "../detection/durations.js";
import { counted, readableNumber } from "../formats/readable.js";

/** Up to four days people count in hours. */
const LONGEST_IN_HOURS = 4 * DAY_MS;

/** Examples: `72 minutes`, `2 hours 5 minutes`, `72 hours`, `9 days 1 hour`. */
export function readableDuration(ms: number): string {
  const inTwoUnits = (parts: number, perWhole: number, whole: string, part: string): string =>
    counted(Math.floor(parts / perWhole), whole) +
    (parts % perWhole === 0 ? "" : ` ${counted(parts % perWhole, part)}`);
  const minutes = Math.max(1, Math.round(ms / 60_000));
  if (minutes < 120 && minutes !== 60) return counted(minutes, "minute");
  if (ms < LONGEST_IN_HOURS) return inTwoUnits(minutes, 60, "hour", "minute");
  return inTwoUnits(Math.round(ms / HOUR_MS), 24, "day", "hour");
}

const after = (ms: number): string => `after ${readableDuration(ms)}`;

/** Each takes how long the incident lasted, unless it names another time. */
export const endingOf = {
  recovered: (ms: number, value: number) => `Back to ${readableNumber(value)} ${after(ms)}.`,
  newLevel: (ms: number, value: number) =>
    `Still ${readableNumber(value)} ${after(ms)}; taking that as normal from now on.`,
  noData: (gapMs: number, value: number) =>
    `No data for ${readableDuration(gapMs)}, so it may not be over. The last value was ${readableNumber(value)}.`,
  withdrawn: () => "Late events or new settings have taken this verdict back.",
  monitorChanged: (ms: number) =>
    `No longer watched ${after(ms)}, because the monitor was changed or removed. It may not be over.`,
  heardAgain: (ms: number) => `Events are arriving again ${after(ms)}.`,
  forgotten: (ms: number) => `Still no events ${after(ms)}; retention has removed the series.`,
  source: (ms: number) => `The source is being read again ${after(ms)}.`,
  stall: (ms: number) => `The pipeline is moving again ${after(ms)}.`,
  over: (ms: number) => `Over ${after(ms)}.`,
};
