import { counted } from "../../shared/formats/readable.js";
import { chosenColumn, columnLabel, listColumns } from "../files/column-names.js";
import { convertRows, isSummary, type RowConverter } from "../files/convert-rows.js";
import { NumberColumn } from "../files/number-column.js";
import { isMissing, isNumber } from "../files/parse-number.js";
import { isBlank, placeOf, RowFault, type Row, type Table } from "../files/table.js";
import { Tally } from "../files/tally.js";
import { TimeColumn } from "../files/time-column.js";
import { findSeriesKeys, splitBy } from "./find-series-keys.js";
import type { DetectContext } from "./options.js";
import { namesSeries, PART, RowKeys, type Key } from "./row-keys.js";
import { findUnitKey, inOneUnit } from "./unit-column.js";
import { findValueColumn } from "./value-column.js";

/** Two lists in step, which take a fraction of the memory of a list of objects. `NaN` is a missing value. */
export interface Samples {
  times: number[];
  values: number[];
}

/** One series, ascending by time. Without times in the file, `times` count the rows. */
export interface SeriesSamples extends Samples {
  /** For rows that give a start and an end, the time between them. */
  lengths?: number[];
}

export interface NamedSamples extends SeriesSamples {
  /** Its cell in each of the columns that name the series. */
  names: string[];
  /** Absent in a file of one series. */
  group?: string;
}

export interface FileSamples {
  hasTimes: boolean;
  valueName: string;
  /** The columns that name the series. */
  groupColumns: number[];
  series: NamedSamples[];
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
  const order = [...all.times.keys()];
  if (!isAscending(all.times)) order.sort((a, b) => all.times[a]! - all.times[b]!);
  const keys = chosen ? rowKeys.keys : guessKeys(table, rowKeys.keys, time && all, order, context);
  const split = splitBy([order], keys);
  if (!split.every(isAscending)) context.onNote("The rows were not in order of time, and were sorted.");
  if (keys.length > 0 && !chosen) {
    context.onNote(
      `Found ${counted(split.length, "series", "series")}, told apart by ${keyLabels(table, keys)}. --group-by names other columns, or none.`,
    );
  }

  const units = findUnitKey(table, rowKeys.keys);
  const notes = new Set<string>();
  const series = split.map((rows): NamedSamples => {
    const names = keys.map((key) => nameAt(key, rows[0]!));
    const pick = (list: number[]): number[] => rows.map((row) => list[row]!);
    return {
      names,
      group: keys.length > 0 ? names.join(" / ") : undefined,
      times: time ? pick(all.times) : [...rows.keys()],
      values: units ? inOneUnit(pick(all.values), rows, units, (note) => notes.add(note)) : pick(all.values),
      lengths: all.lengths && pick(all.lengths),
    };
  });
  notes.forEach((note) => context.onNote(note));
  series.sort((a, b) => a.group!.localeCompare(b.group!, "en", { numeric: true }));
  const valueName = column === undefined ? "rows" : table.columns[column] || "value";
  return { hasTimes: time !== undefined, valueName, groupColumns: keys.map((key) => key.column), series };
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

function chosenGroupColumns(table: Table, { groupBy }: DetectContext): number[] | undefined {
  if (!groupBy?.includes("none")) return groupBy?.map((choice) => chosenColumn(table, "--group-by", choice));
  if (groupBy.length === 1) return [];
  throw new Error("--group-by none cannot be given with a column. Leave out one of them.");
}

/** Without `samples`, which is to say without times, only its name shows that a column names a series. */
function guessKeys(
  table: Table,
  keys: Key[],
  samples: Samples | undefined,
  order: number[],
  context: DetectContext,
): Key[] {
  const { aggregate, granularity, valueColumn, onNote } = context;
  if (aggregate === "count" && valueColumn === undefined) return [];
  if (!samples) {
    return keys.filter(
      ({ column, names }) =>
        names.length > 1 && names.length <= order.length / 3 && namesSeries(table.columns[column] ?? ""),
    );
  }
  const found = findSeriesKeys(table, keys, samples, order);
  // With no buckets to fill, `--aggregate` can only ask to combine the rows of each time.
  const asksToCombine =
    aggregate && !granularity && order.some((row, i) => samples.times[row] === samples.times[order[i + 1]!]);
  if (!asksToCombine || found.length === 0) return found;
  onNote(`The rows differ in ${keyLabels(table, found)}. --group-by judges each series by itself.`);
  return [];
}

function keyLabels(table: Table, keys: readonly Key[]): string {
  return keys
    .map(({ column }) => (column === PART ? "their place in the file" : columnLabel(table, column)))
    .join(" and ");
}

function nameAt({ column, names, codes }: Key, row: number): string {
  const code = codes[row] ?? 0;
  return column === PART ? `part ${code + 1}` : names[code] || "(none)";
}

function isAscending(numbers: readonly number[]): boolean {
  return numbers.every((number, i) => i === 0 || number >= numbers[i - 1]!);
}
