import { counted } from "../../shared/formats/readable.js";
import { chosenColumn, columnLabel } from "../files/column-names.js";
import type { Table } from "../files/table.js";
import { findSeriesKeys, splitBy } from "./find-series-keys.js";
import type { DetectContext } from "./options.js";
import type { Samples, SeriesSamples } from "./samples.js";
import { namesSeries, PART, type Key, type RowKeys } from "./row-keys.js";
import { findUnitKey, inOneUnit } from "./unit-column.js";

export interface NamedSamples extends SeriesSamples {
  /** Its cell in each of the columns that name the series. */
  names: string[];
  /** Absent in a file of one series. */
  group?: string;
}

export interface FileSeries {
  /** The columns that name the series. */
  groupColumns: number[];
  series: NamedSamples[];
}

/** Deals all the rows of a file out to its series, in order of their names. */
export function splitSeries(
  table: Table,
  all: SeriesSamples,
  hasTimes: boolean,
  rowKeys: RowKeys,
  context: DetectContext,
): FileSeries {
  const order = [...all.times.keys()];
  const isInOrder = isAscending(all.times);
  if (!isInOrder) order.sort((a, b) => all.times[a]! - all.times[b]!);
  const keys = context.groupBy
    ? rowKeys.keys
    : guessKeys(table, rowKeys.keys, hasTimes ? all : undefined, order, context);
  const split = splitBy([order], keys);

  const notes = new Set<string>();
  if (!split.every(isAscending)) notes.add("The rows were not in order of time, and were sorted.");
  if (keys.length > 0 && !context.groupBy) {
    const found = counted(split.length, "series", "series");
    notes.add(`Found ${found}, told apart by ${keyLabels(table, keys)}. --group-by names other columns, or none.`);
  }
  const units = findUnitKey(table, rowKeys.keys);
  const series = split.map((rows): NamedSamples => {
    const names = keys.map((key) => nameAt(key, rows[0]!));
    const pick = (list: number[]): number[] => (rows === order && isInOrder ? list : rows.map((row) => list[row]!));
    return {
      names,
      group: keys.length > 0 ? names.join(" / ") : undefined,
      times: hasTimes ? pick(all.times) : [...rows.keys()],
      values: units ? inOneUnit(pick(all.values), rows, units, (note) => notes.add(note)) : pick(all.values),
      lengths: all.lengths && pick(all.lengths),
    };
  });
  notes.forEach((note) => context.onNote(note));
  if (series.length > 1) {
    const collator = new Intl.Collator("en", { numeric: true });
    series.sort((a, b) => collator.compare(a.group!, b.group!));
  }
  return { groupColumns: keys.map((key) => key.column), series };
}

export function chosenGroupColumns(table: Table, { groupBy }: DetectContext): number[] | undefined {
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
