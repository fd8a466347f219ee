import { quoted } from "../output/terminal-text.js";
import { columnsFor } from "./column-names.js";
import {
  eachField,
  isContainer,
  isList,
  isObject,
  isTimeKey,
  rowLists,
  toCell,
  unwrapped,
  type JsonObject,
} from "./json-shapes.js";
import type { JsonValue } from "./json-values.js";
import { looksLikeTime } from "./parse-time.js";
import type { ReadContext } from "./read-options.js";
import { isBlank, LIST, SERIES_ROWS, type Cell } from "./table.js";

/** The keys that lead to the rows, through any lists on the way. `undefined` if the file's values are the rows. */
export type RowPath = string[] | undefined;

/** In a path, each key of an object. */
export const ANY_KEY = "*";

interface Place {
  path: RowPath;
  /** Estimated, as only the start of each list is looked into. */
  count: number;
  /** The fields of its first row. */
  shape: string;
  hasTimes: boolean;
  hasText: boolean;
}

const [ITEMS_SEEN, KEYS_SEEN, MAX_KEYS] = [20, 100, 8];
/** How many rows of a list that lies deeper, or of one without posts, weigh as much as one row. */
const ODDS = 8;

/** Chooses by content where the rows are, from the file's first values, unless `--rows` says. */
export function findJsonRows(
  name: string,
  values: readonly JsonValue[],
  { rows: choice, onNote }: ReadContext,
): RowPath {
  const places = survey(values);
  const timed = places.filter(({ hasTimes }) => hasTimes);
  const candidates = timed.length > 0 ? timed : places;
  const list = (shown: Place[]): string =>
    [...new Set(shown.map(({ path }) => quoted(nameOf(path))))].slice(0, 8).join(", ");

  if (choice !== undefined) {
    const keys = choice
      .replace(/^\$|\[\*?\]|\]/g, "")
      .split(/[.[]/)
      .filter(Boolean);
    const named = places.filter(({ path }) => nameOf(path) === nameOf(keys));
    if (named.length > 0) return weightiest(named).path;
    if (keys.length === 0) return undefined;
    if (values.some(({ value }) => leadsToObject(value, keys))) return keys;
    throw new Error(
      `${name}: --rows ${quoted(choice)} leads to no rows. There are rows under ${list(candidates) || '"."'}.`,
    );
  }
  if (candidates.length === 0) return undefined;

  const best = weightiest(candidates);
  const path = withSiblings(best, places);
  const others = timed.filter(
    (other) => other !== best && nameOf(other.path) !== nameOf(path) && !matches(other.path, path),
  );
  if (others.length > 0) {
    onNote(
      `Read the rows ${path?.length ? `under ${quoted(nameOf(path))}` : "at the top"}. Choose others with --rows: ${list(others)}.`,
    );
  } else if (path?.length) onNote(`Read the rows under ${quoted(nameOf(path))}.`);
  return path;
}

/** Lists inside or beside the real rows are mostly details of them, such as the authors of posts. */
function weightiest(places: readonly Place[]): Place {
  const depth = ({ path }: Place): number => path?.length ?? -1;
  const weight = ({ count, hasText }: Place): number => count * (hasText ? ODDS : 1);
  return places
    .toSorted((a, b) => depth(a) - depth(b) || weight(b) - weight(a))
    .reduce((best, place) => (weight(place) > weight(best) * ODDS ? place : best));
}

/** Lists of the same shape under neighbouring keys are several series: `{"a": […], "b": […]}`. */
function withSiblings({ path, shape, hasText }: Place, places: readonly Place[]): RowPath {
  if (!path || hasText) return path;
  const widened = path.map((_, i) => path.with(i, ANY_KEY));
  const isSeveral = (pattern: string[]): boolean => {
    const found = places.filter((place) => matches(place.path, pattern));
    return found.length > 1 && found.every((place) => place.shape === shape && place.hasTimes);
  };
  return widened.find(isSeveral) ?? path;
}

function survey(values: readonly JsonValue[]): Place[] {
  const places = new Map<string | undefined, Place>();
  function add(path: RowPath, rows: unknown[], count: number): void {
    const key = JSON.stringify(path) as string | undefined;
    const seen = rows.slice(0, 3).map(fieldsOf);
    const place = places.get(key) ?? {
      path,
      count: 0,
      shape: [...seen[0]!.keys()].join(),
      hasTimes: false,
      hasText: false,
    };
    place.count += count;
    place.hasTimes ||= seen.some(hasTime);
    place.hasText ||= place.count === count && seen.some(hasText);
    places.set(key, place);
  }
  function visit(wrapped: unknown, path: string[], around: JsonObject[], times: number): void {
    const value = unwrapped(wrapped);
    for (const { rows } of rowLists(value, around)) add(path, rows, rows.length * times);
    if (path.length < MAX_KEYS) descend(value, path, around, times);
  }
  function descend(value: unknown, path: string[], around: JsonObject[], times: number): void {
    if (isObject(value)) {
      for (const key of Object.keys(value).slice(0, KEYS_SEEN))
        visit(value[key], [...path, key], [...around, value], times);
    } else if (isList(value)) {
      const items = value.slice(0, ITEMS_SEEN).flat().slice(0, ITEMS_SEEN);
      const each = times * Math.max(1, value.length / ITEMS_SEEN);
      for (const item of items.filter(isObject)) descend(item, path, around, each);
    }
  }

  for (const { value, item } of values) {
    if (value === undefined) continue;
    // A file's only object is no row, though it may carry the date of the export.
    const isOneOfMany = values.length > 1 || item !== undefined;
    const rows = isList(value) && value.every(isContainer) ? value : [value];
    if (isOneOfMany && rows.length > 0) add(undefined, rows, rows.length);
    visit(value, [], [], 1);
  }
  // Without times, a few values are no series, and more likely a detail of the only row.
  return [...places.values()].filter(
    ({ hasTimes, count, path }) => hasTimes || count >= SERIES_ROWS || !path || path.length === 1,
  );
}

function fieldsOf(row: unknown): Map<string, Cell> {
  const fields = new Map<string, Cell>();
  if (isObject(row)) eachField(row, (name, value) => fields.set(name, toCell(value)));
  else (isList(row) ? row : [row]).forEach((value, i) => fields.set(String(i), toCell(value)));
  return fields;
}

function hasTime(fields: Map<string, Cell>): boolean {
  return [...fields].some(
    ([name, cell]) => looksLikeTime(cell) || (!isBlank(cell) && cell !== LIST && isTimeKey(name)),
  );
}

function hasText(fields: Map<string, Cell>): boolean {
  const cells = [...fields.values()];
  return columnsFor("text", [...fields.keys()]).some((column) => /\p{L} /u.test(String(cells[column])));
}

function leadsToObject(wrapped: unknown, [key, ...rest]: string[]): boolean {
  const value = unwrapped(wrapped);
  if (key === undefined || !isContainer(value)) return isContainer(value);
  if (isList(value) && !(key in value)) return value.some((item) => leadsToObject(item, [key, ...rest]));
  return Object.entries(value).some(([own, inner]) => (key === ANY_KEY || key === own) && leadsToObject(inner, rest));
}

function matches(path: RowPath, pattern: RowPath): boolean {
  return path?.length === pattern?.length && (pattern ?? []).every((key, i) => key === ANY_KEY || key === path![i]);
}

function nameOf(path: RowPath): string {
  return path?.join(".") || ".";
}
