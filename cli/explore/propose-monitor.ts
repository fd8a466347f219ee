import { basename, parse } from "node:path";
import type { Step } from "../../shared/detection/api/step.js";
import { readSamples, type FileSamples } from "../detect/read-samples.js";
import { PART } from "../detect/row-keys.js";
import { measureColumns } from "../detect/value-column.js";
import { chosenColumn, listColumns } from "../files/column-names.js";
import type { ReadContext } from "../files/read-options.js";
import { ownColumns, type Table } from "../files/table.js";
import { TimeColumn } from "../files/time-column.js";
import { rhythmZone } from "../files/wall-clock.js";
import { bucketForEvents, bucketForReadings, granularityOf, paceOf } from "./choose-bucket.js";
import { chooseMeasures, grouping, metricOf, metricsOfPosts, type Proposal } from "./choose-metrics.js";

/** What the user may decide in place of the guess. */
export interface Wishes extends ReadContext {
  valueColumn?: string[];
  groupBy?: string[];
  granularity?: Step;
}

const [USUAL_GROUPS, MOST_GROUPS] = [2000, 10_000];

/** A monitor that suits a file: one of posts, of readings, or of bare events. Columns without a name are given one. */
export async function proposeMonitor(table: Table, wishes: Wishes): Promise<Proposal> {
  const time = await TimeColumn.find(table, wishes);
  if (!time) {
    const fix = `Name one of ${listColumns(table)} with --time-column, or judge the rows in order with spikewatch detect`;
    throw new Error(`${table.name}: no column holds times, which a monitor needs. ${fix}.`);
  }
  const free = ownColumns(table).filter((column) => ![...time.columns, time.end].includes(column));
  const postMetrics = wishes.valueColumn ? undefined : metricsOfPosts(table, time);
  const candidates = postMetrics
    ? []
    : (wishes.valueColumn?.map((name) => chosenColumn(table, "--value-column", name)) ?? measureColumns(table, free));

  // The replay reads the file again, and gives the reader's notes then.
  const values = candidates.length > 0 ? { valueColumn: candidates[0]! } : { aggregate: "count" as const };
  const samples = await readSamples(table, {
    ...wishes,
    valueColumn: undefined,
    granularity: undefined,
    ...values,
    onNote() {},
  });
  const measures = chooseMeasures(
    table,
    candidates.filter((column) => !samples.groupColumns.includes(column)),
    wishes.valueColumn !== undefined,
    wishes,
  );
  for (const column of [...measures, ...samples.groupColumns]) {
    if (column !== PART) table.columns[column] ||= column === measures[0] ? "value" : `column ${column + 1}`;
  }

  const longest = samples.series.reduce((a, b) => (b.times.length > a.times.length ? b : a), samples.series[0]!);
  if (!longest?.times.length) throw new Error(`${table.name}: no row could be read as an event. Check the export.`);
  const { stepMs, isSteady } = paceOf(longest.times);
  const areReadings = isSteady && measures.length > 0;
  const metrics = postMetrics ?? [
    ...measures.map((column) => metricOf(table, column, column === candidates[0] ? longest.values : undefined)),
    ...(areReadings ? [] : [{ name: "events", aggregate: "count" as const }]),
  ];
  const { groupBy, groupCount, ...grouped } = grouping(table, samples, metrics, wishes);

  const [spanMs, seriesCount] = [spanOf(samples), groupCount * grouped.metrics.length];
  const lengthMs =
    wishes.granularity?.ms ??
    (areReadings
      ? bucketForReadings(stepMs, spanMs, seriesCount)
      : bucketForEvents(longest.times.length, spanMs, seriesCount));
  return {
    id: idOf(table.name),
    title: basename(table.name).slice(0, 200),
    source: { type: "events" },
    groupBy,
    maxGroups: groupCount > USUAL_GROUPS ? MOST_GROUPS : undefined,
    ...granularityOf(lengthMs),
    timeZone: await rhythmZone(wishes.timezone),
    metrics: grouped.metrics,
  };
}

function idOf(fileName: string): string {
  const plain = parse(fileName).name.normalize("NFKD").replace(/\p{M}/gu, "");
  const id = plain.replace(/[^\w.-]+/g, "-").replace(/^[_.-]+|-+$/g, "");
  return id.slice(0, 64) || "file";
}

/** Without the outermost hundredth of the rows, as one mistyped year would make every bucket a week. */
function spanOf({ series }: FileSamples): number {
  const times = Float64Array.from(series.flatMap((each) => each.times)).sort();
  const edge = Math.floor(times.length / 100);
  return Math.max(1, ((times.at(-1 - edge)! - times[edge]!) * times.length) / (times.length - 2 * edge));
}
