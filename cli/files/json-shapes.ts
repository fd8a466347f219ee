// The ways in which one place of a JSON document holds rows: as a list, by columns, or keyed by time.
import { timeNameRank } from "./column-names.js";
import { parseJson } from "./json-values.js";
import { looksLikeTime } from "./parse-time.js";
import { LIST, SERIES_ROWS, type Cell } from "./table.js";

export type JsonObject = Record<string, unknown>;

export interface RowList {
  rows: unknown[];
  /** What tells this list from the others in its place. */
  about?: unknown;
}

const MAX_DEPTH = 8;
const NAMES_KEY = /^(columns|column_?names|fields|headers?|labels)$/i;

/** The lists of rows that a value is, if it is any. `around` are the objects that enclose it, the nearest last. */
export function rowLists(value: unknown, around: readonly JsonObject[]): RowList[] {
  if (isObject(value)) return keyedByTime(value) ?? byColumns(value);
  if (!isList(value) || value.length === 0 || isTuple(value)) return [];
  if (value.every((item) => isList(item) && item.every(isContainer)))
    return value.flatMap((item) => rowLists(item, around));
  const [first] = value;
  const isSeries = (item: unknown): boolean => rowLists(item, around).some(({ rows }) => rows.length >= SERIES_ROWS);
  if (isObject(first) && value.slice(0, 10).some(isSeries)) return value.flatMap((item) => rowLists(item, around));
  const isTransposed = isTimeList(first) && first.length > value.length && value.every(isList);
  const rows = isTransposed ? first.map((_, i) => value.map((column) => column[i])) : value;
  const names = isList(rows[0]) ? columnNames(around, rows[0].length) : undefined;
  return [{ rows: names ? rows.map((row) => named(row, names)) : rows }];
}

function keyedByTime(object: JsonObject): RowList[] | undefined {
  const keys = Object.keys(object);
  if (keys.length < 2 || !keys.slice(0, 10).every(looksLikeTime)) return undefined;
  const rowOf = (timestamp: string, value: unknown): JsonObject => ({
    ...(isObject(value) ? value : { value }),
    timestamp,
  });
  return [{ rows: keys.map((key) => rowOf(key, object[key])) }];
}

/** A list of times with lists of values beside it. A list of such lists is several series. */
function byColumns(object: JsonObject): RowList[] {
  const columns = Object.entries(object).filter(
    (entry): entry is [string, JsonObject] => isContainer(entry[1]) && "0" in entry[1],
  );
  const [timeKey, times] =
    columns.find(([key, list]) => isTimeKey(key.replace(/s$/, "")) && !isContainer(list[0])) ??
    columns.find(([, list]) => isTimeList(list)) ??
    [];
  if (timeKey === undefined || !times) return [];

  const indexes = Object.keys(times);
  const nested: [string, JsonObject][] = [];
  eachField(
    object,
    (name, list) => isList(list) && !Object.hasOwn(object, name) && nested.push([name, list as object as JsonObject]),
  );
  const plain = [...columns, ...nested].filter(
    ([, list]) => !isContainer(list[0]) && Object.keys(list).length === indexes.length,
  );
  const rowAt = (i: string): JsonObject => Object.fromEntries(plain.map(([key, list]) => [key, list[i]]));
  const [key, matrix] =
    Object.entries(object).find((entry): entry is [string, unknown[][]] => isMatrix(entry[1])) ?? [];
  if (key === undefined || !matrix) return [{ rows: indexes.map(rowAt), about: object }];

  const names = matrix.length === indexes.length ? columnNames([object], matrix[0]!.length) : undefined;
  if (names) return [{ rows: indexes.map((i) => ({ [timeKey]: times[i], ...named(matrix[Number(i)], names) })) }];
  if (matrix[0]!.length !== indexes.length) return [];
  const about = Object.values(object).find((list) => list !== matrix && isList(list) && list.length === matrix.length);
  return matrix.map((values, series) => ({
    rows: indexes.map((i) => ({ ...rowAt(i), [key]: values[Number(i)] })),
    about: (about as unknown[] | undefined)?.[series],
  }));
}

/** Rows that are lists may have their names nearby, under a key such as `columns`. */
function columnNames(around: readonly JsonObject[], width: number): string[] | undefined {
  const list = around
    .toReversed()
    .flatMap((object) => [object, ...Object.values(object).filter(isObject)])
    .flatMap((object) => Object.keys(object).flatMap((key) => (NAMES_KEY.test(key) ? [object[key]] : [])))
    .find((list): list is unknown[] => isList(list) && list.length === width);
  const names = list?.map((column) => String(toCell(isObject(column) ? (column.name ?? column.text) : column) ?? ""));
  return new Set(names).size === width ? names : undefined;
}

function named(row: unknown, names: readonly string[]): JsonObject {
  return Object.fromEntries(names.map((name, i) => [name, isList(row) ? row[i] : undefined]));
}

/** Calls `visit` for each value of an object that is no object itself, with a name such as `public_metrics.like_count`. */
export function eachField(
  object: JsonObject,
  visit: (name: string, value: unknown) => void,
  prefix = "",
  depth = 0,
): void {
  for (const key in object) {
    const held = unwrapped(object[key]);
    const value = isList(held) && held.length === 1 && isObject(held[0]) ? held[0] : held;
    if (!isObject(value)) visit(prefix + key, value);
    else if (depth < MAX_DEPTH) eachField(value, visit, `${prefix}${key}.`, depth + 1);
  }
}

/** The JSON that a string carries, as text or in Base64, as the body of a routed message does. Any other value stays. */
export function unwrapped(value: unknown): unknown {
  if (typeof value !== "string" || !/^(\[?\{\s*"|(e[yw]|W3s)[A-Za-z\d+/]{6,}={0,2}$)/.test(value)) return value;
  const inner = parseJson(/^[[{]/.test(value) ? value : Buffer.from(value, "base64").toString());
  return isContainer(inner) ? inner : value;
}

export function toCell(value: unknown): Cell {
  if (typeof value === "string") return value.trim();
  if (typeof value === "number") return value;
  if (typeof value === "boolean") return String(value);
  if (value == null) return undefined;
  // Bluesky lists a post's languages, mostly one.
  return isList(value) && value.length === 1 && typeof value[0] === "string" ? value[0] : LIST;
}

/** A short list of plain values is one row; a long list of numbers is a series. */
function isTuple(list: unknown[]): boolean {
  return !list.some(isContainer) && (list.length < SERIES_ROWS || list.some((value) => typeof value === "string"));
}

function isTimeList(list: unknown): list is unknown[] {
  return isList(list) && list.length > 2 && list.slice(0, 10).every((value) => looksLikeTime(toCell(value)));
}

function isMatrix(list: unknown): list is unknown[][] {
  return isList(list) && list.length > 0 && list.every((row) => isList(row) && !row.some(isContainer));
}

export function isTimeKey(key: string): boolean {
  return timeNameRank(key) <= timeNameRank("ts");
}

export function isContainer(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

export function isObject(value: unknown): value is JsonObject {
  return isContainer(value) && !Array.isArray(value);
}
