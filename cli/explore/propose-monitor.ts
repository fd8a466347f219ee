import { basename, parse } from "node:path";
import type { z } from "zod";
import type { Step } from "../../shared/detection/api/step.js";
import { counted } from "../../shared/formats/readable.js";
import type { monitorsSchema } from "../../shared/monitors/monitors-schema.js";
import { onlyRises } from "../detect/counter.js";
import { readSamples, type FileSamples } from "../detect/read-samples.js";
import { PART } from "../detect/row-keys.js";
import { measureColumns } from "../detect/value-column.js";
import { chosenColumn, columnsFor, listColumns } from "../files/column-names.js";
import { matchFields } from "../files/event-columns.js";
import { parseNumber } from "../files/parse-number.js";
import type { ReadContext } from "../files/read-options.js";
import { filledCells, ownColumns, share, type Table } from "../files/table.js";
import { TimeColumn } from "../files/time-column.js";
import { zoneNamed } from "../files/wall-clock.js";
import { bucketForEvents, bucketForReadings, granularityOf, paceOf } from "./choose-bucket.js";

export type Proposal = z.input<typeof monitorsSchema>["monitors"][number];
type Metric = Proposal["metrics"][number];

/** What the user may decide in place of the guess. */
export interface Wishes extends ReadContext {
  valueColumn?: string[];
  groupBy?: string[];
  granularity?: Step;
}

const [MOST_MEASURES, MOST_METRICS] = [8, 20];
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
  const zone = wishes.timezone === undefined ? undefined : await zoneNamed(wishes.timezone);
  return {
    id:
      parse(table.name)
        .name.normalize("NFKD")
        .replace(/\p{M}/gu, "")
        .replace(/[^\w.-]+/g, "-")
        .replace(/^[_.-]+|-+$/g, "")
        .slice(0, 64) || "file",
    title: basename(table.name).slice(0, 200),
    source: { type: "events" },
    groupBy,
    maxGroups: groupCount > USUAL_GROUPS ? MOST_GROUPS : undefined,
    ...granularityOf(lengthMs),
    timeZone: zone?.isUniversal === false ? zone.name : undefined,
    metrics: grouped.metrics,
  };
}

function metricsOfPosts(table: Table, time: TimeColumn): Metric[] | undefined {
  const fields = matchFields(table, time.columns, { fields: ["favorite"] });
  const [text, likes] = ["text", "favorite"].map((field) => fields.find(({ name }) => name === field)!.columns[0]);
  const hasText =
    text !== undefined && share(filledCells(table.sample, text), (cell) => /\p{L}.* |\p{Lo}/u.test(String(cell))) > 0.5;
  if (!hasText && likes === undefined) return undefined;
  // A table of likes by the hour is a series like any other, and so is one of readings with a remark.
  const hasId = fields.some(({ name, columns }) => name === "id" && columns.length > 0);
  const others = measureColumns(
    table,
    ownColumns(table).filter((column) => !time.columns.includes(column)),
  );
  if (!hasId && (!hasText || (likes === undefined && others.length > 0))) return undefined;
  return [
    { name: "posts", aggregate: "count" },
    ...(likes === undefined ? [] : [{ name: "likes", aggregate: "avg", field: "favorite" } as const]),
    ...(hasText ? [{ name: "sentiment", aggregate: "avg", field: "sentiment", direction: "down" } as const] : []),
  ];
}

function chooseMeasures(table: Table, columns: number[], { valueColumn, onNote }: Wishes): number[] {
  const varies = (column: number): boolean => new Set(filledCells(table.sample, column)).size > 1;
  const ranked = [...new Set(columns)].sort((a, b) => Number(varies(b)) - Number(varies(a)));
  const left = ranked.splice(valueColumn ? MOST_METRICS - 1 : MOST_MEASURES);
  if (left.length > 0) onNote(`Left out ${listColumns(table, left)}. --value-column names the columns to watch.`);
  return ranked;
}

/** `values` are those of one series. Without them the first rows stand in, which show a counter only in a file of one. */
function metricOf(table: Table, column: number, values: number[] | undefined): Metric {
  const field = fieldFor(table, column);
  const isCounter = onlyRises(values ?? filledCells(table.sample, column).map((cell) => parseNumber(cell, "point")));
  return isCounter
    ? { name: `increase of ${field}`.slice(0, 100), aggregate: "increase", field }
    : { name: field, aggregate: "avg", field };
}

/** The name that a live event would have for a column: without the unit, and without what routing wraps around it. */
function fieldFor(table: Table, column: number): string {
  const name = table.columns[column]!;
  const short = name.replace(/^(body|payload)\./i, "").replace(/(?<=.)\s*[([][^()[\]]*[)\]]$/, "");
  const names = [...(/connection.?device.?id$/i.test(name) ? ["deviceId"] : []), short];
  return names.find((each) => columnsFor(each, table.columns)[0] === column) ?? name;
}

/** A monitor has one `groupBy`. The column with the most names gets it, and the others become metrics with a `where`. */
function grouping(
  table: Table,
  { groupColumns, series }: FileSamples,
  metrics: Metric[],
  { onNote }: Wishes,
): { groupBy?: string; groupCount: number; metrics: Metric[] } {
  const namesIn = (key: number): string[] => [...new Set(series.map(({ names }) => names[key]!))];
  if (groupColumns.includes(PART))
    onNote("No column tells the file's series apart, so they are combined. spikewatch detect judges each.");
  const [main, ...others] = [...groupColumns.keys()]
    .filter((key) => groupColumns[key] !== PART)
    .sort((a, b) => namesIn(b).length - namesIn(a).length);
  if (main === undefined) return { groupCount: 1, metrics };

  const kinds = new Map(series.map(({ names }) => [others.map((key) => names[key]).join(" "), names]));
  const narrowed =
    others.length === 0
      ? metrics
      : [...kinds].flatMap(([kind, names]) => {
          const where = Object.fromEntries(others.map((key) => [fieldFor(table, groupColumns[key]!), names[key]!]));
          return metrics.map((metric) => ({
            ...metric,
            name: (metrics.length > 1 ? `${kind} ${metric.name}` : kind).slice(0, 100),
            where,
          }));
        });
  const left = narrowed.splice(MOST_METRICS);
  if (left.length > 0)
    onNote(
      `Left out ${counted(left.length, "metric")}: a monitor has at most ${MOST_METRICS}. spikewatch detect judges every series.`,
    );
  return { groupBy: fieldFor(table, groupColumns[main]!), groupCount: namesIn(main).length, metrics: narrowed };
}

/** Without the outermost hundredth of the rows, as one mistyped year would make every bucket a week. */
function spanOf({ series }: FileSamples): number {
  const times = Float64Array.from(series.flatMap((each) => each.times)).sort();
  const edge = Math.floor(times.length / 100);
  return Math.max(1, ((times.at(-1 - edge)! - times[edge]!) * times.length) / (times.length - 2 * edge));
}
