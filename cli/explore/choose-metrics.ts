import type { z } from "zod";
import { counted } from "../../shared/formats/readable.js";
import type { monitorsSchema } from "../../shared/monitors/monitors-schema.js";
import { onlyRises } from "../detect/counter.js";
import { PART } from "../detect/row-keys.js";
import type { FileSeries } from "../detect/split-series.js";
import { measureColumns } from "../detect/value-column.js";
import { columnsFor, listColumns } from "../files/column-names.js";
import { matchFields } from "../files/event-columns.js";
import { parseNumber } from "../files/parse-number.js";
import type { ReadContext } from "../files/read-options.js";
import { filledCells, ownColumns, share, type Table } from "../files/table.js";
import type { TimeColumn } from "../files/time-column.js";

export type Proposal = z.input<typeof monitorsSchema>["monitors"][number];
type Metric = Proposal["metrics"][number];

const [MOST_MEASURES, MOST_METRICS] = [8, 20];

/** `undefined` if the rows are no posts. */
export function metricsOfPosts(table: Table, time: TimeColumn): Metric[] | undefined {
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

/** Columns that vary go first. */
export function chooseMeasures(table: Table, columns: number[], areNamed: boolean, { onNote }: ReadContext): number[] {
  const varies = (column: number): boolean => new Set(filledCells(table.sample, column)).size > 1;
  const ranked = [...new Set(columns)].sort((a, b) => Number(varies(b)) - Number(varies(a)));
  const left = ranked.splice(areNamed ? MOST_METRICS - 1 : MOST_MEASURES);
  if (left.length > 0) onNote(`Left out ${listColumns(table, left)}. --value-column names the columns to watch.`);
  return ranked;
}

/** `values` are those of one series. Without them the first rows stand in, which show a counter only in a file of one. */
export function metricOf(table: Table, column: number, values: number[] | undefined): Metric {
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
export function grouping(
  table: Table,
  { groupColumns, series }: FileSeries,
  metrics: Metric[],
  { onNote }: ReadContext,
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
