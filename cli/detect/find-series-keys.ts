// Tells a column that names a series (a host, a sensor) from one that describes the rows of a single series
// (a weekday, a tariff, a quality flag).
import { SERIES_ROWS, share, type Table } from "../files/table.js";
import type { Samples } from "./samples.js";
import { namesSeries, PART, type Key } from "./row-keys.js";

/** The rows of each series, by their indexes, in order of time. */
export type Split = number[][];

/** What differs between the pages of one series. */
const PAGING = /meta\.|includes\.|page|token|cursor|next|prev|offset|count|total|took|request/i;
const CALENDAR = /^(mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|q[1-4]$|(19|20)\d\d$)/i;

/** The fewest keys that tell the series apart. `order` are all rows, in order of time. */
export function findSeriesKeys(table: Table, keys: readonly Key[], samples: Samples, order: number[]): Key[] {
  const isNamed = ({ column }: Key): boolean => namesSeries(table.columns[column] ?? "");
  const isLabel = ({ column }: Key): boolean =>
    Boolean(table.labels?.has(column)) && !PAGING.test(table.columns[column]!);
  const rank = (key: Key): number => (key.column === PART ? 4 : Number(key.isNumeric) * 2 + Number(!isNamed(key)));
  const waiting = keys
    .filter(({ names }) => names.length > 1 && names.length <= order.length / 3)
    .filter(({ names, codes }) => share(codes, (code) => names[code] === "") <= 0.5)
    .sort((a, b) => rank(a) - rank(b) || a.names.length - b.names.length || a.names[0]!.length - b.names[0]!.length);

  const found: Key[] = [];
  let split: Split = [order];
  for (const key of waiting) {
    const finer = splitBy(split, [key]);
    if (finer.length === split.length || !separates(key, isNamed(key) || isLabel(key), split, finer, samples)) continue;
    found.push(key);
    split = finer;
  }
  // A region adds nothing to the name of a host.
  for (const key of [...found]) {
    const others = found.filter((other) => other !== key);
    if (splitBy([order], others).length === split.length) found.splice(found.indexOf(key), 1);
  }
  return found;
}

export function splitBy(split: Split, keys: readonly Key[]): Split {
  return keys.reduce(
    (coarse, { codes }) =>
      coarse.flatMap((rows) => {
        const byCode = new Map<number | undefined, number[]>();
        for (const row of rows) if (!byCode.get(codes[row])?.push(row)) byCode.set(codes[row], [row]);
        return [...byCode.values()];
      }),
    split,
  );
}

function separates(key: Key, isNamed: boolean, coarse: Split, fine: Split, samples: Samples): boolean {
  const isCalendar = key.names.every((name) => CALENDAR.test(name));
  const [before, after] = [measure(coarse, samples), measure(fine, samples)];
  // Series mostly run side by side, while the pages of one, or its months, follow each other.
  const overlap = after.span >= before.span * 1.02 || after.clashes < before.clashes;
  if (isNamed && (overlap || (!isCalendar && after.steps >= fine.length * SERIES_ROWS))) return true;
  if (!overlap) return false;

  if (before.clashes >= before.steps / 10) {
    // A series has a row at many of the file's times, which a customer in a list of sales has not.
    const presence = (before.steps + coarse.length) / fine.length / (before.times / coarse.length);
    const left = after.clashes / before.clashes;
    return key.isNumeric || key.column === PART ? left < 0.05 : left < 0.99 && presence >= 0.2;
  }
  if (key.isNumeric || isCalendar) return false;
  const isInBlocks =
    key.column !== PART && key.codes.filter((code, row) => code !== key.codes[row - 1]).length === key.names.length;
  const keepsTime = after.unevenness < 0.5 && after.unevenness <= before.unevenness + 0.05;
  return (
    (isInBlocks && after.span > before.span * 1.5) ||
    (keepsTime && (after.unevenness < before.unevenness / 2 || after.roughness < before.roughness / 2))
  );
}

interface Measures {
  /** Pairs of neighbouring rows, and those among them with one time and two values. */
  steps: number;
  clashes: number;
  /** Summed over the series: the distinct times, and the time from first to last. */
  times: number;
  span: number;
  /** How far the distances between rows are from their series' median, as a share of the span. */
  unevenness: number;
  /** The mean change from one row to the next. */
  roughness: number;
}

function measure(split: Split, { times, values }: Samples): Measures {
  const sum: Measures = { steps: 0, clashes: 0, times: split.length, span: 0, unevenness: 0, roughness: 0 };
  for (const rows of split) {
    const distances = new Float64Array(rows.length - 1);
    for (let i = 1; i < rows.length; i++) {
      const [row, previous] = [rows[i]!, rows[i - 1]!];
      const distance = (distances[i - 1] = times[row]! - times[previous]!);
      sum.span += distance;
      sum.roughness += Math.abs(values[row]! - values[previous]!) || 0;
      if (distance > 0) sum.times++;
      else if (!Object.is(values[row], values[previous])) sum.clashes++;
    }
    const median = distances.sort()[distances.length >> 1] ?? 0;
    for (const distance of distances) sum.unevenness += Math.abs(distance - median);
    sum.steps += distances.length;
  }
  return { ...sum, unevenness: sum.unevenness / sum.span, roughness: sum.roughness / sum.steps };
}
