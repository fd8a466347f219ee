import { isNumber } from "../files/parse-number.js";
import { looksLikeTime } from "../files/parse-time.js";
import { filledCells, isBlank, share, type Cell, type Row, type Table } from "../files/table.js";

/** In place of a column: the list of a JSON file that a row is in, or the repeat of a header that it is under. */
export const PART = -1;

/** A column that may say which series each row belongs to. */
export interface Key {
  column: number;
  isNumeric: boolean;
  /** Its distinct cells. */
  names: string[];
  /** For each row, an index of `names`. */
  codes: number[];
}

/** A column with more different cells than this holds something else than the names of series. */
const MAX_NAMES = 20_000;
const SERIES_NAME =
  /\b(entity|device|sensor|probe|meter|host|instance|node|server|machine|pod|service|resource|metric|measurement|field|series|scope|target|group|tag|variable|parameter|station|site|room|store|item|symbol|ticker|kpi)( ?(id|name|number|no|key))?$/i;

export function namesSeries(name: string): boolean {
  const words = name.replace(/[\W_]+|(?<=[a-z])(?=[A-Z])/g, " ");
  return SERIES_NAME.test(words.trim());
}

/** Remembers, row by row, the columns that may name a series. A file that is sorted by series shows the second only late. */
export class RowKeys {
  private readonly open = new Map<Key, Map<Cell, number>>();
  private seenColumns = 0;
  private rows = 0;

  /** `taken` are the columns of the time and the value. With `chosen`, those columns are kept, whatever they hold. */
  constructor(
    private readonly table: Table,
    private readonly taken: readonly (number | undefined)[],
    private readonly chosen?: readonly number[],
  ) {
    for (const column of chosen ?? [PART]) this.follow(column, false);
  }

  get keys(): Key[] {
    return [...this.open.keys()];
  }

  add({ cells, part }: Row): void {
    while (!this.chosen && this.seenColumns < this.table.columns.length) this.consider(this.seenColumns++);
    for (const [key, codes] of this.open) {
      const written = key.column === PART ? part : cells[key.column];
      const cell = isBlank(written) ? "" : String(written);
      let code = codes.get(cell);
      if (code === undefined) codes.set(cell, (code = key.names.push(cell) - 1));
      // Most such columns never change, and then take no memory.
      if (key.names.length > 1) {
        while (key.codes.length < this.rows) key.codes.push(0);
        key.codes.push(code);
      }
      if (code >= MAX_NAMES && !this.chosen) this.open.delete(key);
    }
    this.rows++;
  }

  private consider(column: number): void {
    const { sample, columns, labels } = this.table;
    const cells = filledCells(sample, column);
    if (this.taken.includes(column) || share(cells, looksLikeTime) > 0.5) return;
    const isNumeric = !labels?.has(column) && share(cells, isNumber) > 0.5;
    const isMeasured =
      isNumeric &&
      (cells.some((cell) => /\D/.test(String(cell))) ||
        (new Set(cells).size > sample.length / 4 && !namesSeries(columns[column]!)));
    if (!isMeasured) this.follow(column, isNumeric);
  }

  private follow(column: number, isNumeric: boolean): void {
    const names = this.rows > 0 ? [""] : [];
    this.open.set({ column, isNumeric, names, codes: [] }, new Map(names.map((name, code) => [name, code])));
  }
}
