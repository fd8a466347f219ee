import { columnsFor, listColumns } from "./column-names.js";
import { convertRows, type RowConverter } from "./convert-rows.js";
import type { WantedFields } from "./event-columns.js";
import { EventConverter, LENGTH, type FileEvent } from "./event-converter.js";
import type { ReadContext } from "./read-options.js";
import type { Table } from "./table.js";
import { TimeColumn } from "./time-column.js";

export { LENGTH, type FileEvent };

export interface EventOptions extends ReadContext, WantedFields {
  /** A row that names one of these monitors is read for that monitor's fields instead. */
  monitors?: readonly (WantedFields & { id: string })[];
}

/**
 * The events of a file, in batches and in file order. The whole file is checked before the first batch,
 * so that a bad last row cannot leave half a replay behind.
 */
export async function* readEvents(table: Table, options: EventOptions): AsyncIterable<FileEvent[]> {
  const time = await TimeColumn.find(table, options);
  if (!time) {
    throw new Error(`${table.name}: no column holds times. Name one of ${listColumns(table)} with --time-column.`);
  }

  const converterFor = ({ fields, filterFields, groupBy }: WantedFields): EventConverter =>
    new EventConverter(table, time, { ...options, fields, filterFields, groupBy });
  const usual = converterFor(options);
  const named = new Map<unknown, EventConverter>(options.monitors?.map((each) => [each.id, converterFor(each)]));
  const used = new Set<EventConverter>();
  let monitorColumn = -1;
  const router: RowConverter<FileEvent> = {
    async prepare(rows) {
      monitorColumn = columnsFor("monitor", table.columns)[0] ?? -1;
      for (const { cells } of rows) used.add(named.get(cells[monitorColumn]) ?? usual);
      for (const converter of used) await converter.prepare(rows);
    },
    convert: (row) => (named.get(row.cells[monitorColumn]) ?? usual).convert(row),
  };

  let count = 0;
  for await (const events of convertRows(table, router, options)) count += events.length;
  for (const converter of used) converter.report();
  if (count === 0) throw new Error(`${table.name}: no row could be read as an event. Check the export.`);
  time.rewind();
  yield* convertRows(table, router, { ...options, onNote: () => {} });
}
