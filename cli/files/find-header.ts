import { counted } from "../../shared/formats/readable.js";
import { quoted } from "../output/terminal-text.js";
import { timeNameRank } from "./column-names.js";
import { isMissing, isNumber } from "./parse-number.js";
import { looksLikeTime } from "./parse-time.js";
import { commonest, filledCells, isBlank, sampleOf, share, type Row, type Rows, type Table } from "./table.js";
import { looksLikeUnit } from "./units.js";

const TOO_WIDE =
  "the row has more cells than the table has columns. Put quotes around any cell that contains the delimiter";

/** Finds the column names and the first row of data among title rows, comments and units. */
export async function findHeader(
  allRows: Rows,
  format: Table["format"],
  onNote: (note: string) => void,
): Promise<Pick<Table, "columns" | "titles" | "sample" | "rows">> {
  const top = await sampleOf(allRows);
  const isData = dataTest(top);
  const steady = top.findIndex((_, i) => top.slice(i, i + 3).every(isData));
  const above = top.slice(0, steady < 0 ? 50 : steady);
  const width = commonest(top.slice(Math.max(0, steady)).map(filledWidth)) ?? 0;
  const header = above.filter((row) => mayBeHeader(row, width)).reduce<Row | undefined>(betterHeader, undefined);

  const first = header
    ? top.indexOf(header) + 1
    : top.findIndex((row) => row.fault ?? (isData(row) || hasNumbers(row)));
  const titles = top.slice(0, Math.max(0, header ? first - 1 : first));
  if (titles.length > 0) {
    const title = quoted(titles[0]!.cells.find((cell) => !isBlank(cell)));
    onNote(`Skipped ${counted(titles.length, "row")} above the table, from ${title} on.`);
  }

  const body = top.slice(Math.max(0, first));
  const names = header ? namesOf(header, body) : [];
  const usualLength = commonest(body.map(({ cells }) => cells.length)) ?? 0;
  const widest = header && format === "text" ? names.length : Math.max(names.length, usualLength, width);
  const columns = Array.from({ length: widest }, (_, column) => names[column] ?? "");
  async function* rows(): AsyncIterable<Row[]> {
    let toSkip = Math.max(0, first);
    for await (const batch of allRows()) {
      const kept = toSkip > 0 ? batch.slice(toSkip) : batch;
      toSkip -= batch.length - kept.length;
      // In text, a surplus cell means that a value such as 1,234 was split, and what follows it has moved.
      for (const row of format === "text" ? kept : []) if (filledWidth(row) > widest) row.fault ??= TOO_WIDE;
      yield kept;
    }
  }
  return { columns, titles: titles.map(({ cells }) => cells.join(" ")), sample: body, rows };
}

/** A row of data has a time where the later rows do; in a table without times, a number. */
function dataTest(rows: Row[]): (row: Row) => boolean {
  const later = rows.slice(Math.floor(rows.length / 2)).slice(-50);
  const columns = [...new Set(later.flatMap(({ cells }) => [...cells.keys()]))];
  const timed = columns.filter((column) => share(later, ({ cells }) => looksLikeTime(cells[column])) >= 0.5);
  return timed.length > 0 ? ({ cells }) => timed.some((column) => looksLikeTime(cells[column])) : hasNumbers;
}

function mayBeHeader(row: Row, width: number): boolean {
  if (row.fault || row.cells.some(looksLikeTime)) return false;
  if (namesTime(row)) return true;
  return !hasNumbers(row) && (filledCount(row) >= Math.min(2, width) || isBlank(row.cells[0]));
}

/** In a tie the later row wins, as titles and group names stand above the header; but units stand below it. */
function betterHeader(best: Row | undefined, row: Row): Row {
  const timeRank = ({ cells }: Row): number => Math.min(...cells.map((cell) => timeNameRank(String(cell))));
  const score = (candidate: Row): number =>
    (namesTime(candidate) ? 1000 : 0) +
    new Set(candidate.cells.filter((cell) => !isMissing(cell) && !looksLikeUnit(String(cell)))).size;
  if (!best || best.cells.join() === row.cells.join()) return best ?? row;
  return (score(best) - score(row) || timeRank(row) - timeRank(best)) > 0 ? best : row;
}

/** R's `write.table` starts each row with its name and gives that column no header. */
function namesOf(header: Row, body: Row[]): string[] {
  const names = Array.from(header.cells, (cell) => String(cell ?? ""));
  const holdsTimes = (column: number): boolean => share(filledCells(body, column), looksLikeTime) > 0.5;
  const isLonger = share(body, ({ cells }) => cells.length === names.length + 1) > 0.5;
  const hasOneMore = share(body, (row) => filledWidth(row) === filledWidth(header) + 1) > 0.5;
  if (!isLonger && !hasOneMore) return names;

  const time = names.findIndex((name) => timeNameRank(name) < Infinity);
  const firstCells = filledCells(body, 0);
  const isNumbered = share([...firstCells.keys()], (i) => Number(firstCells[i]) === i + 1) > 0.5;
  const isShifted =
    time < 0
      ? hasOneMore &&
        (isNumbered || (names.length === 1 && holdsTimes(0)) || (!firstCells.some(isNumber) && !holdsTimes(0)))
      : !holdsTimes(time) && (holdsTimes(time + 1) || (hasOneMore && isNumbered));
  return isShifted ? ["", ...names] : names;
}

function namesTime({ cells }: Row): boolean {
  return cells.some((cell) => typeof cell === "string" && timeNameRank(cell) < Infinity);
}

function hasNumbers({ cells }: Row): boolean {
  return cells.some(isNumber);
}

function filledCount({ cells }: Row): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

function filledWidth({ cells }: Row): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}
