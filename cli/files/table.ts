/** Text as written; a number only where the format has numbers of its own. */
export type Cell = string | number | undefined;

/** The cell of a JSON list. */
export const LIST = "[…]";

export interface Row {
  /** Where the row starts, counted from 1: a line of text or a row of a sheet. */
  line: number;
  /** Its place among the rows of one JSON value, which may all share a line. */
  item?: number;
  /** Rises with each list of a JSON file, and with each repeat of a header. */
  part?: number;
  cells: Cell[];
  /** Why the row could not be split into cells, and what to do. */
  fault?: string;
}

/** Starts a pass over the rows, in batches. Blank rows are left out. */
export type Rows = () => AsyncIterable<Row[]>;

/** A file of any format, as rows under column names. */
export interface Table {
  /** What messages call the file. */
  name: string;
  format: "text" | "json" | "xlsx";
  delimiter?: string;
  /** Empty for a column without a name. In JSON the list grows when a pass meets a new key. */
  columns: string[];
  /** The columns that do not come from the rows, but from the JSON around them. They hold no time, id or value. */
  labels?: ReadonlySet<number>;
  /** The lines above the header. */
  titles?: string[];
  /** The first rows, to tell the columns apart by. */
  sample: Row[];
  rows: Rows;
  /** The values beside the rows of a JSON object, such as an API request's `granularity`. */
  settings?: Record<string, unknown>;
}

/** A series' worth: the fewest rows that can be judged. */
export const SERIES_ROWS = 12;

export async function sampleOf(rows: Rows, count = 1000): Promise<Row[]> {
  let sample: Row[] = [];
  for await (const batch of rows()) {
    sample = sample.concat(batch.slice(0, count - sample.length));
    if (sample.length === count) break;
  }
  return sample;
}

/** The columns that the rows themselves have. */
export function ownColumns({ columns, labels }: Table): number[] {
  return [...columns.keys()].filter((column) => !labels?.has(column));
}

export function isBlank(cell: Cell): cell is "" | undefined {
  return cell === undefined || cell === "";
}

/** The cells of a column that hold something. */
export function filledCells(rows: readonly Row[], column: number): Cell[] {
  return rows.map(({ cells }) => cells[column]).filter((cell) => !isBlank(cell));
}

/** The share of the items that pass the test; 0 of none. */
export function share<T>(items: readonly T[], test: (item: T) => boolean): number {
  return items.filter(test).length / (items.length || 1);
}

/** The value that occurs most often, the earliest in a tie. */
export function commonest<T>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce<[T | undefined, number]>(
    (best, entry) => (entry[1] > best[1] ? entry : best),
    [undefined, 0],
  )[0];
}

export function placeOf(table: Pick<Table, "format">, row: Row): string {
  if (row.item !== undefined) return row.line > 1 ? `line ${row.line}, item ${row.item}` : `item ${row.item}`;
  return `${table.format === "xlsx" ? "row" : "line"} ${row.line}`;
}

/** What is wrong with one row, and the fix. Its place is added by the loop over the rows. */
export class RowFault extends Error {
  constructor(
    message: string,
    /** Whether the row plainly holds no reading. Leaving out any other could bend the result, so it is never advised. */
    readonly isJunk = false,
  ) {
    super(message);
  }
}
