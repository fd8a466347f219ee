import { quoted } from "../output/terminal-text.js";
import { plainName } from "./column-names.js";
import { isNumber } from "./parse-number.js";
import { looksLikeTime } from "./parse-time.js";
import type { ReadContext } from "./read-options.js";
import { isBlank, placeOf, RowFault, type Row, type Table } from "./table.js";
import { Tally } from "./tally.js";

export interface RowConverter<T> {
  prepare(rows: readonly Row[]): Promise<void>;
  /** Throws a `RowFault` for a row that it cannot read. */
  convert(row: Row): T;
}

/** Loggers write up to this many rows of units and the like between the names and the data. */
const UNIT_ROWS = 3;
/** Such a row may give each column's width and type, as `20d`. */
const FIELD_FORMAT = /^\d+[a-z]$/;
const SUMMARY = /^(grand ?|sub)?(totals?|sum|average|mean|summe|gesamt(summe)?) ?:?$/i;

/** One pass over a table. Every row is converted, counted in a note, or stops the pass with its place and the fix. */
export async function* convertRows<T>(
  table: Table,
  converter: RowConverter<T>,
  context: ReadContext,
): AsyncIterable<T[]> {
  const [notData, unreadable] = [new Tally(), new Tally()];
  // A line of prose is a footnote if no data follows it, and otherwise most likely a piece of a broken row.
  let footnote: Error | undefined;
  for await (const rows of table.rows()) {
    await converter.prepare(rows);
    const converted: T[] = [];
    for (const row of rows) {
      const result = tryRow(converter, row);
      if (!(result instanceof RowFault)) {
        if (footnote) throw footnote;
        converted.push(result);
        continue;
      }
      const place = placeOf(table, row);
      const kind = kindOf(table, row);
      // A row without a number may head rows of another kind, which skipping it would join to those above.
      const maySkip = result.isJunk && (table.format === "json" || row.cells.some((cell) => /\d/.test(String(cell))));
      const advice = maySkip ? "; --skip-bad-rows leaves such rows out" : "";
      const stop = (): Error => new Error(`${table.name}, ${place}: ${result.message}${advice}.`);
      if (kind !== "aside" && context.skipBadRows) unreadable.add(() => `${place}: ${result.message}`);
      else if (kind === "data") throw footnote ?? stop();
      else {
        if (kind === "prose") footnote ??= stop();
        notData.add(() => `${place}, ${quoted(row.cells.find((cell) => !isBlank(cell)))}`);
      }
    }
    if (converted.length > 0) yield converted;
  }
  notData.report(context.onNote, (rows) => `Skipped ${rows} of comments, units, totals or repeated headers`);
  unreadable.report(context.onNote, (rows) => `Skipped ${rows} that could not be read`);
}

export function isSummary({ cells }: Row): boolean {
  return cells.some((cell) => typeof cell === "string" && SUMMARY.test(cell));
}

function tryRow<T>(converter: RowConverter<T>, row: Row): T | RowFault {
  try {
    return row.fault ? new RowFault(row.fault, row.cells.length === 0) : converter.convert(row);
  } catch (error) {
    if (error instanceof RowFault) return error;
    throw error;
  }
}

function isAboveData({ sample }: Table, row: Row): boolean {
  const above = sample.filter(({ line }) => line <= row.line);
  return above.every(
    ({ cells }) => !cells.some((cell) => (isNumber(cell) && !FIELD_FORMAT.test(String(cell))) || looksLikeTime(cell)),
  );
}

/** What a row that could not be converted seems to be. */
function kindOf(table: Table, row: Row): "data" | "aside" | "prose" {
  const filled = row.cells.filter((cell) => !isBlank(cell)).map(String);
  const [first = ""] = filled;
  if (table.format === "json" || first.includes("\n")) return "data";
  if (/^(#[ \d]|```)/.test(first) || (first.startsWith("#") && !filled.some(isNumber) && !filled.some(looksLikeTime)))
    return "aside";
  if (filled.some(looksLikeTime)) return "data";
  const names = table.columns.map(plainName);
  const isUnits = row.line <= (table.sample[UNIT_ROWS - 1]?.line ?? Infinity) && isAboveData(table, row);
  if (isUnits || isSummary(row) || filled.every((cell) => names.includes(plainName(cell)))) return "aside";
  return /^[(*\p{L}]/u.test(first) && table.columns.length > 1 && filled.length === 1 ? "prose" : "data";
}
