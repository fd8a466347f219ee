import { columnLabel, columnsFor, listColumns, plainName } from "./column-names.js";
import { isMissing, isNumber } from "./parse-number.js";
import { filledCells, ownColumns, share, type Table } from "./table.js";

export interface EventField {
  name: string;
  /** A `key` is an id or a group: text that must stay exactly as written. */
  kind: "number" | "key" | "text";
  /** Where to look, best first. Only JSON has several, as its rows need not agree on their keys. */
  columns: number[];
}

export interface WantedFields {
  /** The numeric fields that the monitor's metrics read. */
  fields: readonly string[];
  /** The fields that a `where` looks at, which may hold anything. */
  filterFields?: readonly string[];
  groupBy?: string;
}

/** Scoring the text fills these in. */
const SCORED = ["sentiment", "language"];

/** Matches the fields of an event to a table's columns: by name, or by content if the table has no names. */
export function matchFields(table: Table, timeColumns: number[], wanted: WantedFields): EventField[] {
  const { fields, filterFields = [], groupBy } = wanted;
  const kinds = new Map<string, EventField["kind"]>();
  kinds.set("id", "key").set("text", "text").set("lang", "text").set("monitor", "text");
  for (const field of filterFields) kinds.set(field, kinds.get(field) ?? "text");
  for (const field of fields) kinds.set(field, "number");
  if (groupBy !== undefined && !fields.includes(groupBy)) kinds.set(groupBy, "key");

  const own = ownColumns(table);
  const free = own.filter((column) => !timeColumns.includes(column));
  const byContent = own.some((column) => table.columns[column]) ? [] : matchByContent(table, free, kinds, groupBy);
  return [...kinds].map(([name, kind], i) => {
    const isAskedFor =
      kind === "number" || name === groupBy || (filterFields.includes(name) && name !== "id" && name !== "text");
    // The id or the text of a whole list is not that of each row in it.
    const isFree = (column: number): boolean => free.includes(column) || (isAskedFor && !own.includes(column));
    let columns = columnsFor(name, table.columns).filter(isFree);
    if (columns.length === 0 && isAskedFor) columns = nestedColumnFor(name, table).filter(isFree);
    if (columns.length === 0) columns = byContent[i]?.columns ?? [];
    // `where` compares numbers as it finds them, so 1,5 and 900 ms must arrive as plain ones.
    const cells = kind === "text" && isAskedFor ? filledCells(table.sample, columns[0] ?? -1) : [];
    const isDressed =
      cells.every((cell) => isNumber(cell) || isMissing(cell)) &&
      cells.some((cell) => isNumber(cell) && /[^\d.+-]/.test(String(cell)));
    return {
      name,
      kind: isDressed ? "number" : kind,
      columns: table.format === "json" ? columns : columns.slice(0, 1),
    };
  });
}

/** `readings.temperature` is the temperature, as long as nothing else ends in that name. */
function nestedColumnFor(field: string, table: Table): number[] {
  const columns = [...table.columns.keys()].filter(
    (column) => plainName(table.columns[column]!.split(".").at(-1)!) === plainName(field),
  );
  return columns.length === 1 ? columns : [];
}

/** Gives a field a column only where exactly one fits. */
function matchByContent(
  table: Table,
  free: number[],
  kinds: Map<string, EventField["kind"]>,
  groupBy: string | undefined,
): EventField[] {
  const holding = (test: (cell: string) => boolean): number[] =>
    free.filter((column) => {
      const cells = filledCells(table.sample, column).filter((cell) => !isMissing(cell));
      return share(cells.map(String), test) > 0.8;
    });
  const isId = (cell: string): boolean => /^\d{15,}$/.test(cell);
  const numeric = [...kinds.keys()].filter((name) => kinds.get(name) === "number" && name !== "sentiment");
  const fitting = new Map([
    ["id", holding(isId)],
    ["text", holding((cell) => /\p{L}.* .*\p{L}/su.test(cell))],
    [groupBy, holding((cell) => !cell.includes(" ") && !isNumber(cell))],
    [numeric.length === 1 ? numeric[0] : undefined, holding((cell) => isNumber(cell) && !isId(cell))],
  ]);
  return [...kinds].map(([name, kind]) => {
    const columns = fitting.get(name) ?? [];
    return { name, kind, columns: columns.length === 1 ? columns : [] };
  });
}

/** Tells which fields came from a column of another name, and which have no column. */
export function describeFields(table: Table, fields: EventField[], wanted: WantedFields): string[] {
  const renamed = fields
    .filter(
      ({ name, columns: [column] }) => column !== undefined && plainName(table.columns[column]!) !== plainName(name),
    )
    .map(({ name, columns }) => `${name} from ${columnLabel(table, columns[0]!)}`);
  const isAbsent = (field: string): boolean =>
    !fields.some(({ name, columns }) => name === field && columns.length > 0);
  const absent = [...new Set([wanted.fields, wanted.filterFields ?? [], wanted.groupBy ?? []].flat())]
    .filter(
      (field) =>
        isAbsent(field) &&
        (!SCORED.includes(field) || (isAbsent("text") && (field === "sentiment" || isAbsent("lang")))),
    )
    .map((field) => (SCORED.includes(field) ? `text (for ${field})` : field));
  return [
    renamed.length > 0 && `Read ${renamed.join(", ")}.`,
    absent.length > 0 &&
      `No column holds ${absent.join(" or ")}. The file has ${listColumns(table, ownColumns(table))}; --columns gives them other names.`,
  ].filter((note) => note !== false);
}
