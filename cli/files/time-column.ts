import { quoted } from "../output/terminal-text.js";
import { chosenColumn, columnLabel } from "./column-names.js";
import { statedZone, zoneColumn, zoneIn } from "./column-zone.js";
import { isSummary } from "./convert-rows.js";
import { findDateOrder } from "./find-date-order.js";
import { clockColumns, endColumn, findTimeColumn, holdsYears, HOUR, monthColumns } from "./find-time-column.js";
import { UNORDERED_DATE } from "./parse-date.js";
import { isWrittenDate, parseTime } from "./parse-time.js";
import type { DateOrder, ReadContext } from "./read-options.js";
import { filledCells, isBlank, RowFault, type Cell, type Row, type Table } from "./table.js";
import { WallClock, zoneNamed } from "./wall-clock.js";

/** The end of `09:00-10:00`, which a single cell cannot tell from an offset. */
const DASHED_END = /(?<= \d\d?:\d\d)-(?=(\d\d?:\d\d)$)/;

/** Reads the rows' times: from one column, or from a date with the time of day in another. */
export class TimeColumn {
  /** The columns that make up the time. */
  readonly columns: number[];
  /** The column where a row's interval ends. */
  readonly end: number | undefined;
  private order: DateOrder | undefined;
  private readonly holdsYears: boolean;
  private readonly holdsDashedRanges: boolean;
  private readonly zones: number | undefined;
  private readonly statedZone: string | undefined;
  /** By what a row says of its zone; `undefined` for a row that says nothing. */
  private readonly clocks = new Map<Cell, WallClock | undefined>();
  private isZoneTold = false;

  private constructor(
    private readonly table: Table,
    readonly column: number,
    private readonly context: ReadContext,
  ) {
    this.order = context.dateOrder;
    this.holdsYears = holdsYears(table, column);
    this.columns = [column, ...(this.holdsYears ? monthColumns(table) : clockColumns(table, column))];
    this.end = endColumn(table, this.columns.at(-1)!);
    this.holdsDashedRanges =
      new Set(filledCells(table.sample, column).map((cell) => DASHED_END.exec(String(cell))?.[1])).size > 4;
    this.statedZone = statedZone(table, this.columns);
    this.zones = this.statedZone === undefined ? zoneColumn(table) : undefined;
  }

  /** `undefined` if no column holds times. */
  static async find(table: Table, context: ReadContext): Promise<TimeColumn | undefined> {
    if (context.timezone !== undefined) await zoneNamed(context.timezone);
    const { timeColumn } = context;
    const column = timeColumn === undefined ? findTimeColumn(table) : chosenColumn(table, "--time-column", timeColumn);
    return column === undefined ? undefined : new TimeColumn(table, column, context);
  }

  /** Call before reading a batch. */
  async prepare(rows: readonly Row[]): Promise<void> {
    for (const row of rows) {
      const said = this.zoneCell(row);
      if (this.clocks.has(said)) continue;
      const name = this.fileZone(said) ?? this.context.timezone;
      this.clocks.set(said, name === undefined || name === "UTC" ? undefined : new WallClock(await zoneNamed(name)));
    }
    if (this.order || !rows.some(({ cells }) => UNORDERED_DATE.test(String(cells[this.column])))) return;
    this.order = await findDateOrder(this.table, this.column);
  }

  /** Milliseconds since 1970. */
  read(row: Row): number {
    const cell = this.cellOf(row.cells);
    const time = parseTime(cell, this.order);
    // The sum of a column of times may pass for a time, in a finer unit.
    if (Number(cell) > 2 * Number(this.table.sample[0]?.cells[this.column]) && isSummary(row))
      throw new RowFault("this row sums up the others. Remove it");
    if (time) return time.hasZone ? time.ms : this.instantOf(time.ms, row);

    const label = columnLabel(this.table, this.column);
    if (isBlank(cell)) throw new RowFault(`${label} is empty. Give the row a time`, true);
    if (isWrittenDate(cell)) {
      const order = { dmy: "day", mdy: "month", ymd: "year" }[this.order ?? "dmy"];
      throw new RowFault(`${quoted(cell)} does not have the ${order} first. Correct it, or set --date-order`);
    }
    const fix = "Write it like 2024-01-31 09:30, or name another --time-column";
    throw new RowFault(`${quoted(cell)} in ${label} is not a time. ${fix}`, !/\d/.test(String(cell)));
  }

  /** How long the row's interval is, if it gives a start and an end. */
  lengthOf({ cells }: Row): number | undefined {
    const start = this.cellOf(cells);
    if (this.end === undefined) return parseTime(start, this.order)?.lengthMs;
    const [from, to] = [start, cells[this.end]].map((cell) => parseTime(cell, this.order));
    return from && to ? to.ms - from.ms : parseTime(`${start} to ${cells[this.end]}`, this.order)?.lengthMs;
  }

  /** Call before a second pass, since a repeated hour is read by the rows before it. */
  rewind(): void {
    this.clocks.clear();
  }

  private zoneCell({ cells }: Row): Cell {
    return this.zones === undefined ? undefined : cells[this.zones];
  }

  private fileZone(said: Cell): string | undefined {
    return this.statedZone ?? (isBlank(said) ? undefined : zoneIn(String(said)));
  }

  private instantOf(reading: number, row: Row): number {
    const said = this.zoneCell(row);
    const zone = this.isZoneTold ? undefined : this.fileZone(said);
    if (zone !== undefined && zone !== (this.context.timezone ?? "UTC")) {
      const where =
        this.zones === undefined ? `${zone}, as the file says` : `the zone of ${columnLabel(this.table, this.zones)}`;
      this.context.onNote(`Times were read in ${where}.`);
    }
    this.isZoneTold = true;
    return this.clocks.get(said)?.instantOf(reading) ?? reading;
  }

  private cellOf(cells: Cell[]): Cell {
    const cell = cells[this.column];
    if (this.holdsDashedRanges) return String(cell ?? "").replace(DASHED_END, " to ");
    if (isBlank(cell) || (this.columns.length === 1 && !this.holdsYears)) return cell;
    const [, second, third, hour, minute] = this.columns.map((column) => cells[column]);
    if (this.holdsYears) return `${cell}-${second ?? 1}-${third ?? 1} ${hour ?? 0}:${minute ?? 0}`;
    const date = parseTime(cell, this.order);
    const clock = HOUR.test(String(second))
      ? `${second}:00`
      : String(second || "(no time of day)").replace(/ ?[-–] ?/, " to ");
    return date ? `${new Date(date.ms).toISOString().slice(0, 10)} ${clock}` : cell;
  }
}
