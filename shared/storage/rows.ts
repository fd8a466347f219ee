import { byteSize, intoTransactions } from "./limits.js";
import type { Change, KeyRange, Row, Table } from "./table.js";

/** A scan starts with a small page, and then takes as many rows of that size as make about `PAGE_BYTES`. */
const FIRST_PAGE_ROWS = 100;
const MOST_PAGE_ROWS = 1000;
const PAGE_BYTES = 4_000_000;

/** Unwanted rows that are worth reading to save one call. */
const MAX_SKIPPED_ROWS = 8;

/** The first key after this one: no key holds a character below the exclamation mark. */
const after = (key: string): string => `${key}!`;

/** Goes through a range of any size, a few megabytes at a time. */
export async function* scanRows(table: Table, partition: string, range: KeyRange): AsyncGenerator<Row[]> {
  for (let { from } = range, limit = FIRST_PAGE_ROWS; ;) {
    const rows = await table.list(partition, { ...range, from, limit });
    if (rows.length > 0) yield rows;
    if (rows.length < limit) return;
    from = after(rows.at(-1)!.key);
    limit = Math.min(MOST_PAGE_ROWS, Math.ceil((rows.length * PAGE_BYTES) / byteSize(rows)));
  }
}

/** Reads whole rows, neighbours in one call. `wanted` ascends; `ordinal` tells how many rows may lie between two. */
export async function readRows(
  table: Table,
  partition: string,
  wanted: readonly { key: string; ordinal: number }[],
): Promise<Map<string, Row>> {
  const runs: { first: string; last: string }[] = [];
  wanted.forEach(({ key, ordinal }, index) => {
    if (index > 0 && ordinal - wanted[index - 1]!.ordinal <= MAX_SKIPPED_ROWS + 1) runs.at(-1)!.last = key;
    else runs.push({ first: key, last: key });
  });
  const found = await Promise.all(
    runs.map(async ({ first, last }) =>
      first === last
        ? ((await table.read(partition, first)) ?? [])
        : table.list(partition, { from: first, to: after(last), withBulk: true }),
    ),
  );
  return new Map(found.flat().map((row) => [row.key, row]));
}

/** Makes any number of unconditional changes, in as few transactions as fit. A row that is already gone is no fault. */
export async function writeRows(table: Table, partition: string, changes: readonly Change[]): Promise<void> {
  for (const transaction of intoTransactions(changes, (change) => [change])) {
    if (await table.write(partition, transaction)) continue;
    for (const change of transaction) await table.write(partition, [change]);
  }
}

export function removeRows(table: Table, partition: string, rows: readonly { key: string }[]): Promise<void> {
  return writeRows(
    table,
    partition,
    rows.map(({ key }) => ({ key, remove: true })),
  );
}

/** Removes every row of a range, and resolves to their number. */
export async function removeRange(table: Table, partition: string, range: KeyRange): Promise<number> {
  let removed = 0;
  for await (const rows of scanRows(table, partition, range)) {
    await removeRows(table, partition, rows);
    removed += rows.length;
  }
  return removed;
}
