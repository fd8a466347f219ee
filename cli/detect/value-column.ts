import { bareName, chosenColumn, columnLabel, columnsFor, listColumns } from "../files/column-names.js";
import { isMissing, isNumber } from "../files/parse-number.js";
import { looksLikeTime } from "../files/parse-time.js";
import { filledCells, LIST, ownColumns, share, type Cell, type Table } from "../files/table.js";
import type { DetectContext } from "./options.js";
import { namesSeries } from "./row-keys.js";

const VALUE_NAMES = ["value", "values", "y", "wert", "valeur", "valor", "count", "favorite"];
const LABEL_NAME =
  /^(unnamed.*|index|row|record|table|no|nr|#|year|month|day|hour|minute|time|nth .*)$|(^|[\W_])(id|id_str)$/i;

/** The column to judge: one with a usual name, or else the first that holds measurements. */
export function findValueColumn(table: Table, taken: readonly (number | undefined)[], context: DetectContext): number {
  if (typeof context.valueColumn === "number") return context.valueColumn;
  if (context.valueColumn !== undefined) return chosenColumn(table, "--value-column", context.valueColumn);

  const free = ownColumns(table).filter((column) => !taken.includes(column));
  const measures = measureColumns(table, free);
  const varying = measures.filter(
    (column) => new Set(cellsOf(table, column)).size > 2 && !countsUp(cellsOf(table, column)),
  );
  const usual = VALUE_NAMES.flatMap((name) => columnsFor(name, table.columns)).filter(
    (column) => free.includes(column) && table.sample[0]?.cells[column] !== LIST,
  );
  // Beside an average, a count that never changes is that of its samples.
  const isIdle = (column: number): boolean =>
    bareName(table.columns[column]!) === "count" && new Set(cellsOf(table, column)).size < 2;
  const named = usual.find((column) => !isIdle(column) || varying.length === 0);
  const average = varying.find((column) => /^(average|avg|mean)$/.test(bareName(table.columns[column]!)));
  const onlyOne = free.length === 1 && !table.columns[free[0]!] ? free[0] : undefined;

  const column = named ?? average ?? varying[0] ?? measures[0] ?? onlyOne;
  if (column === undefined) {
    const list = free.find((each) => table.sample[0]?.cells[each] === LIST);
    const counting = taken[0] === undefined ? "" : ", or count the rows with --granularity hourly --aggregate count";
    const fix =
      list === undefined
        ? `Name one of ${listColumns(table)} with --value-column${counting}`
        : `If they are in the list ${columnLabel(table, list)}, give its path with --rows; to count rows, use --granularity hourly --aggregate count`;
    throw new Error(`${table.name}: no column holds values. ${fix}.`);
  }
  const others = measures.filter((other) => other !== column);
  if (others.length > 0 && bareName(table.columns[column]!) !== "value") {
    const choices = listColumns(table, others);
    context.onNote(`Judging ${columnLabel(table, column)}. Choose another with --value-column: ${choices}.`);
  }
  return column;
}

/** Those of the columns that hold measurements. */
export function measureColumns(table: Table, columns: readonly number[]): number[] {
  const numeric = columns.filter((column) => {
    const cells = cellsOf(table, column);
    return share(cells, isNumber) >= 0.5 && !isLabel(table.columns[column]!, cells);
  });
  // A sensor may be known by a number.
  const isKey = (column: number): boolean =>
    namesSeries(table.columns[column]!) &&
    cellsOf(table, column).every((cell) => /^\d+$/.test(String(cell))) &&
    new Set(cellsOf(table, column)).size <= table.sample.length / 4;
  const measures = numeric.filter((column) => !isKey(column) && !isTimeAgain(cellsOf(table, column)));
  return measures.length > 0 ? measures : numeric;
}

function cellsOf(table: Table, column: number): Cell[] {
  return filledCells(table.sample, column).filter((cell) => !isMissing(cell));
}

/** Some exports give each time twice, once as a number. Unlike a count of bytes, it is whole minutes. */
function isTimeAgain(cells: Cell[]): boolean {
  return cells.every((cell) => looksLikeTime(cell) && (Number(cell) - Number(cells[0])) % 60 === 0);
}

/** Ids and row numbers are numbers, but measure nothing. */
function isLabel(name: string, cells: Cell[]): boolean {
  if (name) return LABEL_NAME.test(name) || /[a-z]I[dD]$/.test(name);
  return countsUp(cells) || share(cells, (cell) => /^\d{15,}$/.test(String(cell))) > 0.8;
}

function countsUp(cells: Cell[]): boolean {
  return share([...cells.keys()], (i) => Number(cells[i]) === Number(cells[i - 1]) + 1) > 0.8;
}
