import { quoted } from "../output/terminal-text.js";
import type { Text } from "./decode-text.js";
import { findHeader } from "./find-header.js";
import { findJsonRows } from "./find-json-rows.js";
import { listsAt, type LabelledList } from "./json-lists.js";
import { eachField, isContainer, isList, isObject, isTimeKey, toCell } from "./json-shapes.js";
import { jsonValues, locateFault, type JsonValue } from "./json-values.js";
import { looksLikeTime } from "./parse-time.js";
import type { ReadContext } from "./read-options.js";
import { sampleOf, type Cell, type Row, type Table } from "./table.js";
import { Tally } from "./tally.js";

const BATCH_ROWS = 2000;
const [SURVEYED_VALUES, SURVEYED_LENGTH] = [100, 1_000_000];
const NO_LABELS = new Map<string, string>();

/** JSON or JSON Lines as a table. Nested keys become columns such as `public_metrics.like_count`. */
export async function jsonTable(name: string, text: Text, start: string, context: ReadContext): Promise<Table> {
  const { first, isAll } = await firstValues(jsonValues(text(), start));
  const path = findJsonRows(name, first, context);
  const labelColumns = new Set<number>();
  const table: Table = { name, format: "json", columns: [], labels: labelColumns, sample: [], rows };
  const [fields, places, labels] = [new Map<string, number>(), new Map<number, number>(), new Map<string, number>()];
  let hasOwnTime: boolean | undefined;
  let isTold = false;

  function columnOf<Key>(known: Map<Key, number>, key: Key, title: string): number {
    let column = known.get(key);
    if (column === undefined) known.set(key, (column = table.columns.push(title) - 1));
    return column;
  }

  function cellsOf(row: unknown, about: Map<string, string>): Cell[] {
    const cells: Cell[] = [];
    if (isObject(row)) eachField(row, (field, value) => (cells[columnOf(fields, field, field)] = toCell(value)));
    else (isList(row) ? row : [row]).forEach((value, i) => (cells[columnOf(places, i, "")] = toCell(value)));
    hasOwnTime ??= cells.some(looksLikeTime) || [...fields.keys()].some(isTimeKey);
    // Rows that are lists, and do not start with a time, may have their names in a first row.
    if (!hasOwnTime && fields.size === 0) return cells;
    for (const [label, cell] of about) {
      const column = columnOf(labels, label, label);
      // Rows without a time take that of the object that holds them, if the user has asked for these rows.
      if (hasOwnTime || context.rows === undefined || !looksLikeTime(cell)) labelColumns.add(column);
      cells[column] = cell;
    }
    return cells;
  }

  function listsIn(value: unknown): LabelledList[] {
    if (path) return [...listsAt(value, path)];
    return [{ rows: isList(value) && value.every(isContainer) ? value : [value], labels: NO_LABELS }];
  }

  async function* rows(): AsyncIterable<Row[]> {
    const empty = new Tally();
    let part = 0;
    for await (const values of isAll ? [first] : jsonValues(text(), start)) {
      let batch: Row[] = [];
      for (const { line, item, value, text } of values) {
        if (value === undefined) {
          batch.push(brokenRow({ line, value, text }));
          continue;
        }
        const lists = listsIn(value);
        if (lists.length === 0) empty.add(() => `line ${line}`);
        for (const { rows, labels, holder } of lists) {
          const isAlone = rows[0] === value;
          if (!isAlone) part++;
          table.settings ??= holder;
          for (const [i, row] of rows.entries()) {
            const place = isAlone ? (line === 1 ? item : undefined) : i + 1;
            if (batch.push({ line, item: place, part, cells: cellsOf(row, labels) }) < BATCH_ROWS) continue;
            yield batch;
            batch = [];
          }
        }
      }
      yield batch;
    }
    if (!isTold)
      empty.report(context.onNote, (rows) => `Skipped ${rows} with nothing under ${quoted(path?.join("."))}`);
    isTold = true;
  }

  table.sample = await sampleOf(rows);
  const broken = table.sample.every((row) => row.fault) ? table.sample[0] : undefined;
  if (broken) throw new Error(`${name}, line ${broken.line}: ${broken.fault}.`);
  return !hasOwnTime && fields.size === 0 ? { ...table, ...(await findHeader(rows, "json", context.onNote)) } : table;
}

/** Enough values to tell where the rows are. If they are all, as when the file is one object, it is parsed only once. */
async function firstValues(batches: AsyncIterable<JsonValue[]>): Promise<{ first: JsonValue[]; isAll: boolean }> {
  const first: JsonValue[] = [];
  let length = 0;
  for await (const values of batches) {
    for (const value of values) {
      if (first.length === SURVEYED_VALUES || (first.length > 1 && length > SURVEYED_LENGTH))
        return { first, isAll: false };
      first.push(value.value === undefined ? value : { ...value, text: "" });
      length += value.text.length;
    }
  }
  return { first, isAll: true };
}

function brokenRow(broken: JsonValue): Row {
  const { line, text } = locateFault(broken);
  const fault = text
    ? `the JSON is not valid near ${quoted(text)}. Correct it`
    : "the JSON is cut short. Export it again";
  return { line, cells: [], fault };
}
