// Follows a path to the lists of rows, and gathers on the way what the enclosing objects say about each.
import { ANY_KEY, type RowPath } from "./find-json-rows.js";
import {
  eachField,
  isContainer,
  isList,
  isObject,
  rowLists,
  toCell,
  unwrapped,
  type JsonObject,
} from "./json-shapes.js";
import { isBlank } from "./table.js";

export interface LabelledList {
  rows: unknown[];
  /** True of every row, such as the host that a series is from. */
  labels: Map<string, string>;
  /** The object that holds the rows. */
  holder?: JsonObject;
}

/** A longer list is data of its own, not a set of tags. */
const MAX_TAGS = 8;

export function* listsAt(
  wrapped: unknown,
  path: NonNullable<RowPath>,
  around: JsonObject[] = [],
  labels = new Map<string, string>(),
): Iterable<LabelledList> {
  const value = unwrapped(wrapped);
  const key = path[around.length];
  if (key === undefined) {
    const lists = rowLists(value, around);
    if (lists.length === 0 && isObject(value) && !path.includes(ANY_KEY)) lists.push({ rows: [value] });
    for (const { rows, about } of lists) yield { rows, labels: withLabels(labels, about), holder: around.at(-1) };
  } else if (isList(value) && /^\d+$/.test(key)) {
    yield* listsAt(value[Number(key)], path.toSpliced(around.length, 1), around, labels);
  } else if (isList(value)) {
    for (const item of value) if (!isList(item) || item.some(isObject)) yield* listsAt(item, path, around, labels);
  } else if (isObject(value)) {
    for (const own of key === ANY_KEY ? Object.keys(value) : Object.hasOwn(value, key) ? [key] : []) {
      const about = key === ANY_KEY ? { key: own } : { ...value, [own]: undefined };
      yield* listsAt(value[own], path, [...around, value], withLabels(labels, about));
    }
  }
}

function withLabels(outer: Map<string, string>, about: unknown): Map<string, string> {
  const labels = new Map(outer);
  function add(name: string, value: unknown): void {
    if (!isList(value)) {
      const cell = toCell(value);
      // An inner `name` must not hide an outer one.
      if (!isBlank(cell)) labels.set(outer.has(name) ? `${name} ${outer.size}` : name, String(cell));
    } else if (value.length <= MAX_TAGS) {
      if (!value.some(isContainer)) add(name, value.join(","));
      else value.forEach((item, i) => isObject(item) && eachField(item, add, `${name}.${i}.`));
    }
  }
  if (isObject(about)) eachField(about, add);
  else add("name", about);
  return labels;
}
