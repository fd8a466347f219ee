import type { Monitor } from "../monitors/monitor.js";
import { COVERAGE_KINDS, type Marker, type Provenance } from "./event-format.js";
import { meetsCondition } from "./meets-condition.js";
import { parseTime } from "./parse-time.js";
import { readPath, toNumber } from "./read-path.js";

const MAX_ID_LENGTH = 512;
const MAX_GROUP_LENGTH = 2048;
/** The detector's own limit. It also keeps every sum finite. */
const MAX_VALUE = 1e100;
/** A clock set to the wrong zone stays within this; anything further ahead is a wrong date. */
export const MAX_AHEAD_MS = 86_400_000;

/** A number below this is a date without dashes, an uptime or a zero: as epoch time it would start years of false zeros. */
const EARLIEST_EPOCH = Date.UTC(2000, 0);
/** A clock that was never set counts from 1970. */
const UNSET_UNTIL = Date.UTC(1971, 0);

/** The name under which a monitor without `groupBy` keeps its only series. */
export const NO_GROUP = "";

export class UnreadableEvent extends Error {}

export interface MonitorEvent {
  monitor: Monitor;
  time: number;
  id: string | undefined;
  group: string;
  weight: number;
  /** What it adds to each of the monitor's tallies that it feeds. */
  values: Record<string, number>;
  /** The event as it was sent, and in time what scoring its text has found. */
  fields: Fields;
  /** See `Provenance` for these two. */
  volume: number | undefined;
  reread: boolean;
  likes: number | undefined;
  text: string | undefined;
  lang: string | undefined;
}

export interface MonitorMarker {
  monitor: Monitor;
  marker: Marker;
}

type Fields = Record<string, unknown>;

function show(value: unknown): string {
  if (typeof value === "object" && value !== null) return "a list or object";
  // JSON.parse makes 1e999 infinite, and JSON.stringify would make that null.
  if (value === Infinity || value === -Infinity) return "a number beyond ±1e308";
  return JSON.stringify(value)?.slice(0, 40) ?? "missing";
}

function refuse(field: string, value: unknown, rule: string): never {
  throw new UnreadableEvent(`${field} is ${show(value)}, but ${rule}`);
}

function readName(field: string, value: unknown, maxLength: number): string {
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    refuse(field, value, "a number that long has lost digits: send it as a string");
  }
  const name = ["string", "number", "boolean"].includes(typeof value) ? String(value) : "";
  return name !== "" && name.length <= maxLength
    ? name
    : refuse(field, value, `it must be 1 to ${maxLength} characters of text`);
}

/** "und" is the standard tag for a language that stays undetermined. */
function readField(fields: Fields, path: string): unknown {
  return path === "language" ? (fields.language ?? fields.lang ?? "und") : readPath(fields, path);
}

/** What an event adds to each tally. Conditions on the `unknown` fields are taken as met, so that every value is checked. */
export function readValues(
  fields: Fields,
  { tallies }: Monitor,
  weight: number,
  unknown: string[] = [],
): Record<string, number> {
  const values: Record<string, number> = {};
  for (const { key, field, conditions } of tallies) {
    if (
      !conditions.every(
        ([path, condition]) => unknown.includes(path) || meetsCondition(readField(fields, path), condition),
      )
    )
      continue;
    const value = field === undefined ? weight : readPath(fields, field);
    if (value === undefined || (typeof value === "string" && value.trim() === "")) continue;
    const number = toNumber(value);
    // Adding zero turns -0 into 0, as JSON would.
    values[key] =
      Math.abs(number) <= MAX_VALUE ? number + 0 : refuse(field!, value, "it must be a decimal number within ±1e100");
  }
  return values;
}

function readTime({ timestamp, spikewatch }: Fields, enqueuedAt: number): number {
  if (timestamp == null) return enqueuedAt;
  const time = parseTime(timestamp);
  const fault = (rule: string): never => refuse("timestamp", timestamp, rule);
  if (time < EARLIEST_EPOCH && !Number.isNaN(toNumber(timestamp))) {
    fault("as epoch seconds or milliseconds that is before 2000: send a time such as 2019-04-24T09:39:40Z");
  }
  if (!(time >= 0)) fault("it must be a time since 1970 such as 2019-04-24T09:39:40Z");
  // A replayed file may really be that old.
  if (time < UNSET_UNTIL && spikewatch === undefined) fault("that is the time of a clock that was never set");
  return time <= enqueuedAt + MAX_AHEAD_MS ? time : fault("that is over a day in the future");
}

function readGroup(fields: Fields, { groupBy }: Monitor): string {
  return groupBy === undefined ? NO_GROUP : readName(groupBy, readField(fields, groupBy), MAX_GROUP_LENGTH);
}

function readCount(name: string, count: number): number {
  return Number.isSafeInteger(count) && count >= 0 ? count : refuse(`spikewatch.${name}`, count, "it must be a count");
}

function readMarker(marker: Marker): Marker {
  const { from, to, covers } = marker;
  const known = Array.isArray(covers) && covers.every((kind) => COVERAGE_KINDS.includes(kind));
  const valid = known && Number.isSafeInteger(from) && Number.isSafeInteger(to) && from >= 0 && to < 1e14;
  return valid ? { from, to, covers } : refuse("spikewatch.marker", marker, "it is no marker that this release knows");
}

function findMonitor(id: unknown, monitors: readonly Monitor[], simulated: unknown): Monitor {
  const monitor = id == null ? monitors[0] : monitors.find((each) => each.id === id);
  if (monitor === undefined) refuse("monitor", id, `the monitors are ${monitors.map((each) => each.id).join(", ")}`);
  return typeof simulated === "boolean" && simulated !== monitor.simulated ? { ...monitor, simulated } : monitor;
}

export const hasOwnSentiment = ({ sentiment }: Fields): boolean =>
  typeof sentiment === "string" ? sentiment.trim() !== "" : sentiment != null;

const optionalText = (value: unknown): string | undefined =>
  typeof value === "string" && value !== "" ? value : undefined;

/** Reads one item of a message for the monitor it names. Throws an UnreadableEvent that says what is wrong. */
export function readEvent(
  item: unknown,
  monitors: readonly Monitor[],
  enqueuedAt: number,
): MonitorEvent | MonitorMarker {
  if (typeof item !== "object" || item === null || Array.isArray(item))
    refuse("the event", item, "it must be a JSON object");
  const fields = item as Fields;
  const provenance = (fields.spikewatch ?? {}) as Provenance;
  const monitor = findMonitor(fields.monitor, monitors, provenance.simulated);
  if (provenance.marker) return { monitor, marker: readMarker(provenance.marker) };
  const volume = provenance.volume === undefined ? undefined : readCount("volume", provenance.volume);
  const weight = volume === undefined ? readCount("weight", provenance.weight ?? 1) : 0;
  const text = optionalText(fields.text);
  // Scoring fills these in, and then reads the values again.
  const unknown = text === undefined ? [] : hasOwnSentiment(fields) ? ["language"] : ["language", "sentiment"];
  return {
    monitor,
    time: readTime(fields, enqueuedAt),
    id:
      fields.id == null || fields.id === "" || volume !== undefined
        ? undefined
        : readName("id", fields.id, MAX_ID_LENGTH),
    group: readGroup(fields, monitor),
    weight,
    values: volume === undefined ? readValues(fields, monitor, weight, unknown) : {},
    fields,
    volume,
    reread: provenance.reread === true,
    likes: Number.isFinite(fields.favorite) ? (fields.favorite as number) : undefined,
    text,
    lang: optionalText(fields.language) ?? optionalText(fields.lang),
  };
}
