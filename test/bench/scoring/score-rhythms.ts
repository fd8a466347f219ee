import { DateTime } from "luxon";
import { HOUR_MS } from "../../../shared/detection/durations.js";
import type { Detector } from "./detectors.js";
import { readSet, type Series } from "./read-labelled-series.js";
import { openingRows } from "./score-nab.js";

const TIME_ZONE = "America/New_York";
const UNCOUNTED_DAYS = 28;
const LAST_ROWS = 48;
const ROWS_TO_CATCH = 6;

/** The kinds take turns. */
const KINDS = [
  { name: "outage", hour: 10, hours: 4, change: () => 0 },
  { name: "half", hour: 10, hours: 6, change: (value: number) => value / 2 },
  { name: "double", hour: 14, hours: 3, change: (value: number) => value * 2 },
  { name: "flat", hour: 5, hours: 8, change: (_: number, before: number) => before },
  { name: "long", hour: 9, hours: 30, change: (value: number) => value / 4 },
];

export interface Rhythm {
  untouched: Series;
  planted: Series;
  events: { kind: string; first: number; hours: number }[];
  /** For each row, whether an alert on it is an ordinary one. */
  isCounted: boolean[];
}

function isHoliday({ month, day, weekday }: DateTime): boolean {
  const date = 100 * month + day;
  const within = (first: number, last: number) => date >= first && date <= last;
  const isHolidayMonday = weekday === 1 && (within(525, 531) || within(901, 907));
  return date >= 1222 || date <= 102 || within(703, 705) || within(1121, 1130) || isHolidayMonday;
}

export function readRhythms(dataFolder: string): Rhythm[] {
  return readSet(dataFolder, "rhythms").map((series) => plant({ ...series, timeZone: TIME_ZONE }));
}

function plant(untouched: Series): Rhythm {
  const { times } = untouched;
  const clock = times.map((time) => DateTime.fromMillis(time, { zone: TIME_ZONE }));
  const dates = clock.map(({ year, month, day }) => Date.UTC(year, month - 1, day) / (24 * HOUR_MS));
  const days = dates.map((date) => date - dates[0]);
  const isCounted = clock.map((time, row) => days[row] >= UNCOUNTED_DAYS && !isHoliday(time));
  const values = [...untouched.values];
  const events: Rhythm["events"] = [];
  for (let day = UNCOUNTED_DAYS; day <= days.at(-1)!; day += 10) {
    const { name, hour, hours, change } = KINDS[events.length % KINDS.length];
    const first = clock.findIndex(
      (time, row) =>
        days[row] >= day &&
        time.hour === hour &&
        time.weekday <= 5 &&
        isCounted[row] &&
        times[row + hours - 1] - times[row - 1] === hours * HOUR_MS,
    );
    if (first < 0 || first + hours > values.length - LAST_ROWS) continue;
    for (let row = first; row < first + hours; row++) values[row] = Math.round(change(values[row], values[first - 1]));
    events.push({ kind: name, first, hours });
  }
  return { untouched, planted: { ...untouched, values }, events, isCounted };
}

export function scoreRhythms(rhythms: readonly Rhythm[], detector: Detector) {
  const kinds = Object.fromEntries(KINDS.map(({ name }) => [name, { planted: 0, caught: 0, rows: 0, flagged: 0 }]));
  let ordinaryAlerts = 0;
  let hours = 0;
  for (const { untouched, planted, events, isCounted } of rhythms) {
    hours += isCounted.filter(Boolean).length;
    let lastAlert = -Infinity;
    for (const row of openingRows(detector(untouched))) {
      if (!isCounted[row] || untouched.times[row] - lastAlert < 6 * HOUR_MS) continue;
      ordinaryAlerts++;
      lastAlert = untouched.times[row];
    }
    const flags = detector(planted);
    const alerts = openingRows(flags);
    for (const { kind, first, hours: rows } of events) {
      kinds[kind].planted++;
      if (!alerts.some((row) => row >= first && row < first + ROWS_TO_CATCH)) continue;
      kinds[kind].caught++;
      kinds[kind].rows += rows;
      kinds[kind].flagged += flags.slice(first, first + rows).filter(Boolean).length;
    }
  }
  const total = (key: "planted" | "caught") => Object.values(kinds).reduce((sum, kind) => sum + kind[key], 0);
  const [planted, caught] = [total("planted"), total("caught")];
  return {
    kinds,
    planted,
    caught,
    alertsIn30Days: (ordinaryAlerts * 30 * 24) / hours,
    f1: (2 * caught) / (caught + planted + ordinaryAlerts),
  };
}
