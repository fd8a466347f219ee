import { DAY_MS, MINUTE_MS, WEEK_MS } from "../durations.js";

/** Milliseconds that a zone's clock is ahead of UTC at a time. */
export type ZoneOffset = (time: number) => number;

interface Week {
  before: number;
  changesAt: number;
  after: number;
}

/** Two centuries. */
const MOST_WEEKS = 10_000;
/** The range of `Date`, less a margin. */
const LATEST_TIME = 8e15;

const zones = new Map<string, ZoneOffset>();

/**
 * `Intl` takes many times as long as a verdict, so it is asked about each week once.
 *
 * @example zoneOffset("Europe/Berlin")(Date.UTC(2025, 6, 1)) // 7_200_000
 */
export function zoneOffset(timeZone: string): ZoneOffset {
  let offset = zones.get(timeZone);
  if (!offset) zones.set(timeZone, (offset = byWeek(askIntl(timeZone))));
  return offset;
}

function askIntl(timeZone: string): ZoneOffset {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  return (time) => {
    const text = format.format(Math.max(-LATEST_TIME, Math.min(LATEST_TIME, time)));
    const [, sign, hours = 0, minutes = 0] = /GMT([+−-])(\d+):(\d+)/.exec(text) ?? [];
    return ((sign === "+" ? 1 : -1) * (60 * Number(hours) + Number(minutes)) * MINUTE_MS) % DAY_MS;
  };
}

function byWeek(offsetAt: ZoneOffset): ZoneOffset {
  const weeks = new Map<number, Week>();
  return (time) => {
    const index = Math.floor(time / WEEK_MS);
    let week = weeks.get(index);
    if (!week) {
      if (weeks.size >= MOST_WEEKS) weeks.clear();
      weeks.set(index, (week = survey(offsetAt, index * WEEK_MS)));
    }
    return time < week.changesAt ? week.before : week.after;
  };
}

function survey(offsetAt: ZoneOffset, start: number): Week {
  const week = { before: offsetAt(start), changesAt: start + WEEK_MS, after: offsetAt(start + WEEK_MS) };
  for (let from = start; week.before !== week.after && week.changesAt - from > 1;) {
    const middle = Math.floor((from + week.changesAt) / 2);
    if (offsetAt(middle) === week.before) from = middle;
    else week.changesAt = middle;
  }
  return week;
}
