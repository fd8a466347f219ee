import type { Change } from "./table.js";

/** Azure allows 64 KiB a property and 1 MiB an entity. Azurite measures the entity in base64, where eleven fit. */
export const PROPERTY_BYTES = 64 * 1024;
export const ROW_BYTES = 11 * PROPERTY_BYTES;

export const TRANSACTION_ROWS = 100;
/** Azure allows 4 MiB on the wire, where base64 adds a third and each row about 2 KB of headers and names. */
export const TRANSACTION_BYTES = 2_900_000;

export function byteSize(changes: readonly Change[]): number {
  return changes.reduce(
    (sum, change) => sum + ("body" in change ? change.body.length + (change.bulk?.length ?? 0) : 0),
    0,
  );
}

export function fitsRow(change: Change): boolean {
  return byteSize([change]) <= ROW_BYTES;
}

/** Groups items into as few transactions as their order allows. The changes of one item stay together. */
export function intoTransactions<Item>(
  items: readonly Item[],
  changesOf: (item: Item) => readonly Change[],
  spareRows = 0,
  spareBytes = 0,
): Item[][] {
  const transactions: Item[][] = [];
  let rows = Infinity;
  let bytes = 0;
  for (const item of items) {
    const changes = changesOf(item);
    if (
      rows + changes.length > TRANSACTION_ROWS - spareRows ||
      bytes + byteSize(changes) > TRANSACTION_BYTES - spareBytes
    ) {
      transactions.push([]);
      rows = bytes = 0;
    }
    transactions.at(-1)!.push(item);
    rows += changes.length;
    bytes += byteSize(changes);
  }
  return transactions;
}
