import { DAY_MS } from "../../shared/detection/durations.js";
import { bareName, timeNameRank } from "./column-names.js";
import { isNumber } from "./parse-number.js";
import { CLOCK_ONLY, fromDigits, isWrittenDate, looksLikeTime, parseTime } from "./parse-time.js";
import { filledCells, ownColumns, share, type Cell, type Table } from "./table.js";

const YEAR = /^[12]\d{3}$/;
export const HOUR = /^\d\d?$/;
const START = /\b(start|started|begin|beginn|from|von|d[eé]but|inicio)\b/i;
const END = /\b(end|ended|stop|finish|finished|to|until|ende|bis|fin)\b/i;

/** Of a start and an end, the start is the time, unless it is only that of the whole export. */
export function findTimeColumn(table: Table): number | undefined {
  const column = likeliestTime(table);
  if (column === undefined) return undefined;
  const varies = (other: number): boolean => new Set(filledCells(table.sample, other)).size > 1;
  const others = ownColumns(table).filter(
    (other) => other !== column && holds(table, other, looksLikeTime) && varies(other),
  );
  const [start, end] = [START, END].map((words) => [...others, column].find((other) => says(table, other, words)));
  const name = table.columns[column]!;
  // When a record was created says less than the interval that it is about.
  if (timeNameRank(name) < Infinity && !/creat/i.test(name)) return column;
  if (start !== undefined && end !== undefined && varies(start)) return start;
  return timeNameRank(name) < Infinity || varies(column) ? column : (others[0] ?? column);
}

/** A usual name counts most, then written dates, then numbers that look like times. */
function likeliestTime(table: Table): number | undefined {
  const rank = (column: number): number => timeNameRank(table.columns[column]!);
  const columns = ownColumns(table).sort((a, b) => rank(a) - rank(b) || a - b);
  const named = columns.filter((column) => rank(column) < Infinity);
  const hinted = columns.filter((column) => /time|date|stamp|epoch|[_ ]at$/i.test(table.columns[column]!));
  const unnamed = columns.filter((column) => !table.columns[column]);
  const isTime = (cell: Cell): boolean => isWrittenDate(cell) || parseTime(cell) !== undefined;
  return (
    named.find((column) => holds(table, column, rank(column) <= timeNameRank("date") ? isTime : looksLikeTime)) ??
    columns.find((column) => holds(table, column, isWrittenDate)) ??
    named.find((column) => holds(table, column, isTime)) ??
    columns.find((column) => holds(table, column, (cell) => fromDigits(String(Number(cell))) !== undefined, 0.9)) ??
    columns.find((column) => holds(table, column, looksLikeTime) && runsOneWay(table, column)) ??
    [...hinted, ...unnamed].find((column) => holds(table, column, isTime) && runsOneWay(table, column)) ??
    [...named, ...unnamed].find((column) => holdsYears(table, column) && runsOneWay(table, column)) ??
    // Nothing is readable, so let the first row of the column that claims to hold times say why. Elapsed time is none.
    named.find(
      (column) =>
        rank(column) < timeNameRank("time") ||
        (rank(column) === timeNameRank("time") && !holds(table, column, isNumber)),
    )
  );
}

function holds(table: Table, column: number, test: (cell: Cell) => boolean, least = 0.5): boolean {
  return share(filledCells(table.sample, column).slice(0, 100), test) >= least;
}

/** Sizes and counts can be as large as times, but they go up and down. */
function runsOneWay(table: Table, column: number): boolean {
  const values = filledCells(table.sample, column).map((cell) => parseFloat(String(cell).replace(",", ".")));
  const steps = values.slice(1).map((value, i) => value - values[i]!);
  return (
    table.columns.length > 1 &&
    Math.min(
      share(steps, (s) => s > 0),
      share(steps, (s) => s < 0),
    ) < 0.1
  );
}

export function holdsYears(table: Table, column: number): boolean {
  return holds(table, column, (cell) => YEAR.test(String(cell)));
}

/** The column with the time of day, if the dates have none. */
export function clockColumns(table: Table, dates: number): number[] {
  const isMidnight = (cell: Cell): boolean => {
    const time = parseTime(cell, "dmy") ?? parseTime(cell, "mdy");
    return !time || time.ms % DAY_MS === 0;
  };
  if (!filledCells(table.sample, dates).every(isMidnight)) return [];
  const isClock = (column: number): boolean => {
    const name = table.columns[column]!;
    if (bareName(name) === "hour" && holds(table, column, (cell) => HOUR.test(String(cell)))) return true;
    const isNear =
      (Math.abs(column - dates) === 1 || says(table, column, START)) && !/duration|length|elapsed/i.test(name);
    return (isNear || timeNameRank(name) < Infinity) && holds(table, column, (cell) => CLOCK_ONLY.test(String(cell)));
  };
  const clocks = ownColumns(table).filter(isClock);
  return clocks.sort((a, b) => Number(says(table, a, END)) - Number(says(table, b, END))).slice(0, 1);
}

/** The columns that follow a year's: as many of month, day, hour and minute as there are. */
export function monthColumns(table: Table): number[] {
  const columns = ["month", "day", "hour", "minute"].map((name) => table.columns.map(bareName).indexOf(name));
  return columns.slice(0, [...columns, -1].indexOf(-1));
}

/** The column that ends the interval which `start` begins. */
export function endColumn(table: Table, start: number): number | undefined {
  const isClock = holds(table, start, (cell) => CLOCK_ONLY.test(String(cell)));
  const fits = (cell: Cell): boolean => (isClock ? CLOCK_ONLY.test(String(cell)) : looksLikeTime(cell));
  return ownColumns(table).find((column) => column !== start && says(table, column, END) && holds(table, column, fits));
}

function says(table: Table, column: number, words: RegExp): boolean {
  return words.test(table.columns[column]!.replace(/_|(?<=[a-z])(?=[A-Z])|(?<=.)(?=time|date)/g, " "));
}
