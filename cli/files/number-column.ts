import { quoted } from "../output/terminal-text.js";
import { columnLabel } from "./column-names.js";
import { hasMark, isMissing, isNumber, parseNumber, provenMark, unitOf } from "./parse-number.js";
import type { DecimalMark, ReadContext } from "./read-options.js";
import { commonest, filledCells, LIST, RowFault, type Cell, type Row, type Table } from "./table.js";
import { unitRatio } from "./units.js";

/** Reads a column of numbers with one decimal mark and in one unit throughout. */
export class NumberColumn {
  private mark: DecimalMark | undefined;
  /** The commonest among the first rows. */
  private unit: string | undefined;
  private hasConverted = false;

  constructor(
    private readonly table: Table,
    private readonly column: number,
    private readonly context: ReadContext,
  ) {
    this.mark = context.decimalMark;
    // Zero is zero in any unit, and is often written without one.
    const cells = filledCells(table.sample, column).filter(
      (cell) => isNumber(cell) && parseNumber(cell, "point") !== 0,
    );
    const units = cells.map(unitOf);
    // Beside a bare 950, 1.2 K is 1,200.
    this.unit = units.includes("") && units.every((unit) => unitRatio(unit, "") > 0) ? "" : commonest(units);
  }

  /** Call before reading a batch. Whole numbers need no mark, so most files are never surveyed. */
  async prepare(rows: readonly Row[]): Promise<void> {
    if (!this.mark && rows.some(({ cells }) => hasMark(cells[this.column]))) this.mark = await this.survey();
  }

  /** The row's number, or `undefined` if it has none. */
  read(row: Row): number | undefined {
    const cell = row.cells[this.column];
    const value = parseNumber(cell, this.mark ?? "point");
    if (Math.abs(value) <= 1e100) return value === 0 ? 0 : this.inUnit(value, cell);
    if (isMissing(cell)) return undefined;
    if (/^(true|false)$/i.test(String(cell))) return /^t/i.test(String(cell)) ? 1 : 0;

    const what = `${quoted(cell)} in ${columnLabel(this.table, this.column)}`;
    if (Math.abs(value) > 1e100) throw new RowFault(`${what} is beyond ±1e100. Correct it`);
    if (!isNumber(cell))
      throw new RowFault(
        `${what} is not a number. Correct it or empty the cell`,
        cell !== LIST && !/\d/.test(String(cell)),
      );
    throw new RowFault(`${what} does not fit the column's decimal ${this.mark}. Correct it, or set --decimal-mark`);
  }

  private inUnit(value: number, cell: Cell): number {
    const unit = unitOf(cell);
    if (unit === (this.unit ??= unit)) return value;
    const what = `${quoted(cell)} in ${columnLabel(this.table, this.column)}`;
    const ratio = unitRatio(unit, this.unit);
    if (Number.isNaN(ratio)) {
      const usual = this.unit ? `are in ${quoted(this.unit)}` : "have none";
      throw new RowFault(`${what} has another unit than most rows, which ${usual}. Convert it`);
    }
    // 1.035 × 1000 is not quite 1035.
    const converted = Number((value * ratio).toPrecision(15));
    if (!this.hasConverted)
      this.context.onNote(`Converted to one unit: ${what} is ${`${converted} ${this.unit}`.trim()}.`);
    this.hasConverted = true;
    return converted;
  }

  private async survey(): Promise<DecimalMark> {
    let neighbours: DecimalMark | undefined;
    let example: string | undefined;
    const plainUnits = new Set<string>();
    for await (const rows of this.table.rows()) {
      for (const { cells } of rows) {
        const cell = cells[this.column];
        const proven = provenMark(cell);
        if (proven) return proven;
        if (isNumber(cell) && hasMark(cell)) example ??= cell;
        else if (isNumber(cell)) plainUnits.add(unitOf(cell));
        neighbours ??= cells.map(provenMark).find(Boolean);
      }
    }
    return example ? this.guess(example, plainUnits.has(unitOf(example)), neighbours) : "point";
  }

  /** Every number is like 1,234 or 1.234, which both conventions allow. `neighbours` is what other columns prove. */
  private guess(example: string, hasPlainNumbers: boolean, neighbours: DecimalMark | undefined): DecimalMark {
    const { delimiter = ",", sample, format } = this.table;
    // Whatever scales its numbers to a prefix never needs a thousand of one.
    if (unitOf(example) !== this.unit) return example.includes(",") ? "comma" : "point";
    const [written, other] = example.includes(",") ? (["comma", "point"] as const) : (["point", "comma"] as const);
    const isPlainFile = written === "point" && delimiter === "," && format !== "xlsx";
    if ((neighbours ?? (isPlainFile ? written : other)) === written) return written;

    const hasDottedDates = sample.some(({ cells }) => cells.some((cell) => /^\d\d?\.\d\d?\.\d\d/.test(String(cell))));
    const isEuropean = hasDottedDates || (written === "comma" && delimiter === ";");
    // Beside 987, 1.234 has a thousands separator: were those decimals, some would have had a final zero cut off.
    const groupsThousands = neighbours !== undefined || hasPlainNumbers || (written === "comma") !== isEuropean;
    const [mark, rejected] = groupsThousands ? [other, written] : [written, other];
    this.context.onNote(
      `${quoted(example)} in ${columnLabel(this.table, this.column)} was read as ${parseNumber(example, mark)}. ` +
        `If it means ${parseNumber(example, rejected)}, add --decimal-mark ${rejected}.`,
    );
    return mark;
  }
}
