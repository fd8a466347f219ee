import { DAY_MS } from "../../shared/detection/durations.js";
import { parseDate } from "./parse-date.js";
import type { DateOrder } from "./read-options.js";
import type { Cell } from "./table.js";

export interface WrittenTime {
  /** Milliseconds since 1970; for a time without a zone, as if its clock showed UTC. */
  ms: number;
  hasZone: boolean;
  /** The length of a range, whose start is `ms`. */
  lengthMs?: number;
}

/** A time of day alone, or a range of two, as in a column of its own beside the dates. */
export const CLOCK_ONLY = /^\d\d?:\d\d?(?::\d\d?(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?(?: ?(?:[-–]|to) ?\d\d?:\d\d.{0,6})?$/i;

const CLOCK =
  /(?:T|,? at |,? |[:_])(\d\d?)(?:[:h](\d\d?)(?::(\d\d?)(?:[.,:](\d+))?)?|(?= ?[ap]\.?m)|(?<=\d{4}-\d\d-\d\d[T ]\d\d)(?=Z?$))(?: ?([ap])\.? ?m\.?)?/i;
const COMPACT = /^(\d{8})[T_ -]?(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const OFFSET = /^(?:UTC?|GMT|Z)?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?(?: [a-z][\w/+-]*| ?\(.*\)|\[.*\])?$/i;
const NAME_BEFORE_OFFSET = /^[A-Z]{3,5} ?(?=[+-]\d\d:?\d\d$)/;
/** Between the start and the end of a range. */
const UNTIL = / (?:to|until|bis|[-–—~]) |(?<=[\dZ])(?:\/(?=\d{4}-\d\d-|P)|[–—])/;
// Only the abbreviations that are not shared between zones, and the American ones that RFC 5322 defines.
const ZONE_HOURS = new Map(
  Object.entries({
    EST: -5,
    EDT: -4,
    CST: -6,
    CDT: -5,
    MST: -7,
    MDT: -6,
    PST: -8,
    PDT: -7,
    CET: 1,
    CEST: 2,
    JST: 9,
    KST: 9,
    MEZ: 1,
    MESZ: 2,
    WET: 0,
    WEST: 1,
    EET: 2,
    EEST: 3,
    MSK: 3,
    HKT: 8,
    SGT: 8,
    AEST: 10,
    AEDT: 11,
    NZST: 12,
    NZDT: 13,
  }),
);

// Neighbouring rows mostly share their date, and reading it is most of the work.
let lastDate = { text: "", order: undefined as DateOrder | undefined, ms: NaN };

/** A time written as text or as a number, or `undefined`. Dates like 01/02/2024 need an `order`. */
export function parseTime(cell: Cell, order?: DateOrder): WrittenTime | undefined {
  if (typeof cell === "number") return fromNumber(cell);
  if (!cell || cell.length > 100) return undefined;
  if (/^-?\d+(?:[.,]\d+)?(?:e\+?\d+)?$/i.test(cell)) return fromNumber(Number(cell.replace(",", ".")));
  if (/^\d{1,3}(?:[,.\s]\d{3}){3,4}$/.test(cell)) return fromNumber(Number(cell.replace(/\D/g, "")));
  const dotNet = cell.startsWith("/Date(") ? /-?\d{1,14}/.exec(cell) : null;
  if (dotNet) return { ms: Number(dotNet[0]), hasZone: true };
  const text = /[^ -~]| {2}/.test(cell) ? cell.normalize("NFKC").replace(/\s+/g, " ") : cell;
  return fromText(text, order) ?? fromRange(text, order);
}

/** `2024-01-31 09:00 to 2024-01-31 10:00`, `2024-01-31 09:00 - 10:00` or ISO 8601's `start/end`. */
function fromRange(text: string, order?: DateOrder): WrittenTime | undefined {
  const [first = "", second, ...more] = text.split(UNTIL);
  if (second === undefined || more.length > 0) return undefined;
  // Some put a dash between the date and the time of day.
  if (!CLOCK.test(first) && /^\d\d?:/.test(second)) return fromText(`${first} ${second}`, order);
  const start = fromText(first, order);
  if (!start || /^P[\dT]/.test(second)) return start;
  const isClock = /^\d\d?:/.test(second);
  const end = fromText(isClock ? `${first.slice(0, CLOCK.exec(first)!.index)} ${second}` : second, order);
  if (!end) return undefined;
  // A zone that is written once, at the end, is that of both.
  const zone = start.hasZone || !end.hasZone ? "" : second.slice(second.lastIndexOf(" "));
  const { ms, hasZone } = fromText(first + zone, order) ?? start;
  const lengthMs = start.hasZone && !end.hasZone ? undefined : isClock ? (end.ms - ms + DAY_MS) % DAY_MS : end.ms - ms;
  return { ms, hasZone, lengthMs };
}

/** Whether a cell is plainly a time: a written date, or seconds or milliseconds since 1970 that fall in 2001–2039. */
export function looksLikeTime(cell: Cell): boolean {
  if (Number.isNaN(Number(String(cell).replace(",", ".")))) return isWrittenDate(cell);
  return /^(1\d|2[01])\d{8}(\d{3}|[.,]\d+)?$/.test(String(cell));
}

export function isWrittenDate(cell: Cell): boolean {
  if (typeof cell !== "string" || /^-?[\d\s]*([.,]\d+)?(e\+?\d+)?$|^\d{1,3}([,.]\d{3})+$/i.test(cell)) return false;
  return (parseTime(cell, "dmy") ?? parseTime(cell, "mdy") ?? parseTime(cell, "ymd")) !== undefined;
}

/** A spreadsheet's count of days, where 25569 is 1970-01-01, as milliseconds on the same clock. */
export function fromSerial(days: number): number {
  // A serial that was cut to a few decimals only comes near the minute or second that it stands for.
  const decimals = String(days).split(".")[1]?.length ?? 0;
  const unit = decimals <= 4 ? 60_000 : decimals <= 8 ? 1000 : 1;
  const ms = Math.round(((days - 25_569) * DAY_MS) / unit) * unit;
  const second = Math.round(ms / 1000) * 1000;
  return Math.abs(ms - second) <= 1 ? second : ms;
}

/** The ranges of the kinds of number do not overlap for any date that data is likely to have. */
function fromNumber(value: number): WrittenTime | undefined {
  if (value >= 10_000 && value < 80_000) return { ms: fromSerial(value), hasZone: false };
  const digits = String(value);
  if (/^(19|20)\d{4}$/.test(digits)) return fromText(`${digits}01`);
  return fromDigits(digits) ?? fromEpoch(value);
}

/** `YYYYMMDD`, with or without the hour, the minute and the second. */
export function fromDigits(digits: string): WrittenTime | undefined {
  // Ten such digits are a date and an hour: as seconds since 1970 they would lie after 2031.
  const compact = /^(19[5-9]|20\d)\d{7}$/.test(digits) ? `${digits}00` : digits;
  return /^(19|20)(\d{6}|\d{10}|\d{12})$/.test(compact) ? fromText(compact) : undefined;
}

function fromEpoch(value: number): WrittenTime | undefined {
  const size = Math.abs(value);
  if (!(size >= 1e8 && size < 1e20 && value > -1e13)) return undefined;
  const perMillisecond = size < 5e9 ? 1e-3 : size < 1e14 ? 1 : size < 1e17 ? 1e3 : 1e6;
  return { ms: Math.round(value / perMillisecond), hasZone: true };
}

function fromText(written: string, order?: DateOrder): WrittenTime | undefined {
  const text = written.replace(WEEKDAY, "").replace(COMPACT, (_, date, h, m, s = "00", zone = "") => {
    return `${date}T${h}:${m}:${s}${zone}`;
  });
  const clock = CLOCK.exec(text);
  let date = clock ? text.slice(0, clock.index) : text;
  let zone = clock ? text.slice(clock.index + clock[0].length).trim() : "";
  // X's classic form, like that of `date`, ends in the year: Wed Oct 10 20:19:24 +0000 2018.
  const finalYear = zone.length >= 4 ? /(?:^| )(\d{4})$/.exec(zone) : null;
  if (finalYear) [date, zone] = [`${date} ${finalYear[1]}`, zone.slice(0, finalYear.index)];

  if (date !== lastDate.text || order !== lastDate.order) lastDate = { text: date, order, ms: parseDate(date, order) };
  const ms = lastDate.ms + (clock ? sinceMidnight(clock) : 0) - offsetOf(zone);
  return Number.isNaN(ms) ? undefined : { ms, hasZone: zone !== "" };
}

function sinceMidnight([, hours, minutes = "0", seconds = "0", fraction, half]: RegExpExecArray): number {
  if (Number(hours) > (half ? 12 : 24) || Number(minutes) > 59 || Number(seconds) > 60) return NaN;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const whole = ((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  return whole > DAY_MS ? NaN : whole + (fraction ? Number(fraction.padEnd(3, "0").slice(0, 3)) : 0);
}

/** How far a zone such as `+05:30` or `CET` is ahead of UTC, in milliseconds, or `NaN`. */
export function offsetOf(zone: string): number {
  if (zone === "" || zone === "Z") return 0;
  const match = OFFSET.exec(zone.replace(NAME_BEFORE_OFFSET, ""));
  if (!match) return (ZONE_HOURS.get(zone) ?? NaN) * 3_600_000;
  const [, sign, hours = "0", minutes = "0"] = match;
  return Number(hours) > 14 ? NaN : (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
