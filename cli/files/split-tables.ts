// Reports and sheets often hold several tables, one below the other.
import { plainName, timeNameRank } from "./column-names.js";
import { isMissing, isNumber } from "./parse-number.js";
import { looksLikeTime } from "./parse-time.js";
import { isBlank, SERIES_ROWS, type Row, type Rows } from "./table.js";

const MAX_HEADINGS = 50;

/**
 * The rows of one table, counted from 1. A header that only repeats starts no table, but a new `part` of it.
 * `onMore` gets the first row of the next table.
 */
export function tableRows(allRows: Rows, wanted: number, onMore: (header: Row) => void): Rows {
  return async function* () {
    const splitter = new Splitter();
    for await (const rows of allRows()) {
      const kept: Row[] = [];
      for (const row of rows) {
        const table = splitter.tableOf(row);
        if (table === wanted) kept.push(row);
        if (table <= wanted) continue;
        yield kept;
        return onMore(row);
      }
      yield kept;
    }
  };
}

class Splitter {
  private table = 1;
  private part = 0;
  /** The rows of names above the present table's data. */
  private headings: string[][] = [];
  /** Where its first rows have times and numbers. */
  private shapes: string[] = [];
  private lastData: Row | undefined;

  tableOf(row: Row): number {
    row.part = this.part;
    if (filled(row) < 2) return this.table;
    if (!row.fault && row.cells.findLastIndex(isNumber) < 0 && !row.cells.some(looksLikeTime)) this.meetNames(row);
    else if (!isComment(row)) {
      if (this.shapes.length < SERIES_ROWS) this.shapes.push(shapeOf(row));
      this.lastData = row;
    }
    return this.table;
  }

  private meetNames(row: Row): void {
    const { headings, shapes } = this;
    const names = row.cells.map((cell) => plainName(String(cell ?? "")));
    // A few unlike rows, such as an account's number and the date of the export, are titles.
    if (shapes.length === SERIES_ROWS || (shapes.length > 1 && headings.length > 0 && new Set(shapes).size === 1)) {
      const isRepeat = headings.some((heading) => heading.join() === names.join());
      const isApart = row.line > endOf(this.lastData!) + 1;
      // Without times, nothing would show that the rows under a repeated header start over.
      if (isRepeat && (shapes.join().includes("time") || !isApart)) return void this.part++;
      const sharesName = headings.some((heading) => names.some((name, i) => name && name === heading[i]));
      if (isComment(row) || !(isApart || sharesName || names.some((name) => timeNameRank(name) < Infinity))) return;
      this.table++;
      this.headings = [];
    }
    this.shapes = [];
    if (this.headings.length < MAX_HEADINGS) this.headings.push(names);
  }
}

function shapeOf({ cells }: Row): string {
  return cells
    .map((cell) => (looksLikeTime(cell) ? "time" : isNumber(cell) || isMissing(cell) ? "number" : "text"))
    .join();
}

function isComment({ cells: [first] }: Row): boolean {
  return typeof first === "string" && first.length > 1 && first.startsWith("#");
}

function filled({ cells }: Row): number {
  let count = 0;
  for (const cell of cells) if (!isBlank(cell) && ++count === 2) break;
  return count;
}

function endOf({ line, cells }: Row): number {
  return line + cells.join().split("\n").length - 1;
}
