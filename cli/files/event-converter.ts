import { parse } from "node:path";
import { createTextReader } from "../../shared/text/html-text.js";
import { quoted } from "../output/terminal-text.js";
import { columnLabel } from "./column-names.js";
import type { RowConverter } from "./convert-rows.js";
import { describeFields, matchFields, type EventField, type WantedFields } from "./event-columns.js";
import { NumberColumn } from "./number-column.js";
import type { ReadContext } from "./read-options.js";
import { isBlank, placeOf, type Row, type Table } from "./table.js";
import { Tally } from "./tally.js";
import type { TimeColumn } from "./time-column.js";

/** The length of the interval that a row stands for. As a symbol it stays out of the event's JSON. */
export const LENGTH = Symbol("length");

export interface FileEvent {
  [LENGTH]?: number;
  /** ISO 8601, in UTC. */
  timestamp: string;
  id?: string;
  text?: string;
  lang?: string;
  monitor?: string;
  [field: string]: unknown;
}

/** ActivityPub and Mastodon give a post as paragraphs of HTML. */
const HTML = /^<p[ >]/;

/** Makes the events of one monitor from rows. */
export class EventConverter implements RowConverter<FileEvent> {
  private fields: EventField[] = [];
  private matchedColumns = 0;
  /** A file with no column for the groups is one device's export, say, and so one group. */
  private onlyGroup: string | undefined;
  private textOf: ((html: string) => string) | undefined;
  private hasLengths: boolean | undefined;
  private readonly numbers = new Map<number, NumberColumn>();
  private readonly withoutValue = new Tally();

  constructor(
    private readonly table: Table,
    private readonly time: TimeColumn,
    private readonly options: ReadContext & WantedFields,
  ) {}

  async prepare(rows: readonly Row[]): Promise<void> {
    const { table, time, options, numbers } = this;
    if (this.matchedColumns < table.columns.length) {
      this.matchedColumns = table.columns.length;
      this.fields = matchFields(table, time.columns, options);
      const groups = this.fields.find(({ name }) => name === options.groupBy && name !== "language");
      this.onlyGroup = groups?.columns.length === 0 ? parse(table.name).name : undefined;
      for (const column of this.fields.flatMap(({ kind, columns }) => (kind === "number" ? columns : []))) {
        if (!numbers.has(column)) numbers.set(column, new NumberColumn(table, column, options));
      }
    }
    const texts = this.fields.find(({ name }) => name === "text")!.columns;
    if (!this.textOf && rows.some(({ cells }) => texts.some((column) => HTML.test(String(cells[column])))))
      this.textOf = await createTextReader();
    for (const column of [time, ...numbers.values()]) await column.prepare(rows);
  }

  convert(row: Row): FileEvent {
    const event: FileEvent = { timestamp: new Date(this.time.read(row)).toISOString() };
    for (const { name, kind, columns } of this.fields) {
      const column = columns.find((candidate) => !isBlank(row.cells[candidate]));
      if (column === undefined) continue;
      const cell = row.cells[column];
      const value = kind === "number" ? this.numbers.get(column)!.read(row) : String(cell).normalize();
      if (kind === "key") this.refuseRounded(row, column);
      if (value !== undefined) event[name] = value;
      else
        this.withoutValue.add(
          () => `${placeOf(this.table, row)}, ${quoted(cell)} in ${columnLabel(this.table, column)}`,
        );
    }
    if (this.textOf && HTML.test(event.text ?? "")) event.text = this.textOf(event.text!);
    if ((this.hasLengths ??= this.time.lengthOf(row) !== undefined)) event[LENGTH] = this.time.lengthOf(row);
    if (this.onlyGroup !== undefined) event[this.options.groupBy!] = this.onlyGroup;
    return event;
  }

  report(): void {
    const { onNote } = this.options;
    describeFields(this.table, this.fields, this.options).forEach((note) => onNote(note));
    if (this.onlyGroup !== undefined) onNote(`All rows go to one group, ${quoted(this.onlyGroup)}.`);
    this.withoutValue.report(onNote, (rows) => `Kept ${rows} without a number that was marked as missing`);
  }

  /** Not a fault to skip: the damage is in the whole column, and different events would count as one. */
  private refuseRounded(row: Row, column: number): void {
    const cell = row.cells[column];
    const isRounded = typeof cell === "number" ? Math.abs(cell) > 2 ** 53 : /^\d([.,]\d+)?e\+\d+$/i.test(cell ?? "");
    if (!isRounded) return;
    throw new Error(
      `${this.table.name}, ${placeOf(this.table, row)}: ${quoted(cell)} in ${columnLabel(this.table, column)} has lost ` +
        "its last digits, as long numbers do in a spreadsheet, so different ones would be merged. " +
        "Export the file again with that column as text, or remove the column.",
    );
  }
}
