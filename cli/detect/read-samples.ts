import { columnLabel, listColumns } from "../files/column-names.js";
import { convertRows, isSummary, type RowConverter } from "../files/convert-rows.js";
import { NumberColumn } from "../files/number-column.js";
import { isMissing, isNumber } from "../files/parse-number.js";
import { isBlank, placeOf, RowFault, type Row, type Table } from "../files/table.js";
import { Tally } from "../files/tally.js";
import { TimeColumn } from "../files/time-column.js";
import type { DetectContext } from "./options.js";
import { RowKeys } from "./row-keys.js";
import type { SeriesSamples } from "./samples.js";
import { chosenGroupColumns, splitSeries, type FileSeries } from "./split-series.js";
import { findValueColumn } from "./value-column.js";

export interface FileSamples extends FileSeries {
  hasTimes: boolean;
  valueName: string;
}

/** The time and the value of each row, series by series. */
export async function readSamples(table: Table, context: DetectContext): Promise<FileSamples> {
  const time = await TimeColumn.find(table, context);
  const chosen = chosenGroupColumns(table, context);
  const taken = [...(time?.columns ?? []), time?.end, ...(chosen ?? [])];
  const countsRows = context.aggregate === "count" && context.valueColumn === undefined;
  const column = countsRows ? undefined : findValueColumn(table, taken, context);
  if (!time) {
    const fix = `name one of ${listColumns(table)} with --time-column`;
    if (context.granularity ?? context.aggregate) throw new Error(`${table.name}: resampling needs times; ${fix}.`);
    context.onNote(
      `No column holds times, so the rows are judged in order${table.columns.length > 1 ? `; or ${fix}` : ""}.`,
    );
  }

  const rowKeys = new RowKeys(table, [...taken, column], chosen);
  const all = await readRows(table, time, column, rowKeys, context);
  const hasTimes = time !== undefined;
  const valueName = column === undefined ? "rows" : table.columns[column] || "value";
  return { hasTimes, valueName, ...splitSeries(table, all, hasTimes, rowKeys, context) };
}

async function readRows(
  table: Table,
  time: TimeColumn | undefined,
  column: number | undefined,
  rowKeys: RowKeys,
  context: DetectContext,
): Promise<SeriesSamples> {
  const numbers = column === undefined ? undefined : new NumberColumn(table, column, context);
  const missing = new Tally();
  const converter: RowConverter<[Row, number | undefined, number]> = {
    async prepare(rows) {
      await time?.prepare(rows);
      await numbers?.prepare(rows);
    },
    convert(row) {
      if (!time && isSummary(row)) throw new RowFault("this row sums up the others. Remove it");
      if (!time && column !== 0 && isRemark(row)) throw new RowFault("this row holds no number. Remove it");
      const [at, value] = [time?.read(row), numbers ? numbers.read(row) : 1];
      if (value === undefined) missing.add(() => placeOf(table, row));
      return [row, at, value ?? NaN];
    },
  };
  const samples: SeriesSamples = { times: [], values: [] };
  for await (const batch of convertRows(table, converter, context)) {
    for (const [row, at, value] of batch) {
      if (samples.times.length === 0 && time?.lengthOf(row) !== undefined) samples.lengths = [];
      samples.lengths?.push(time!.lengthOf(row) ?? NaN);
      samples.times.push(at ?? samples.times.length);
      samples.values.push(value);
      rowKeys.add(row);
    }
  }
  if (column !== undefined)
    missing.report(context.onNote, (rows) => `No value in ${columnLabel(table, column)} for ${rows}`);
  return samples;
}

/** Without a time to miss, a comment or a title would pass for a row whose value is missing. */
function isRemark({ cells: [first, ...others] }: Row): boolean {
  return others.every(isBlank) && /^#.|\p{L} /u.test(String(first)) && !isNumber(first) && !isMissing(first);
}
