// Reads the rows and pages of ids that some events of one shard fall into, neighbours in one call.
import { groupInto } from "../series/group-into.js";
import { readRows } from "../storage/rows.js";
import type { Row, Table } from "../storage/table.js";
import { bucketKey, pageKey, readBucketDetail, readPage, type BucketDetail } from "./aggregate-rows.js";
import { MAX_PAGES_PER_WRITE } from "./fold-ids.js";
import { compareKeys, locatePage, type Entry, type EntryKey } from "./id-pages.js";

/** These two bound the memory of one round of reading, folding and writing. */
export const BUCKETS_PER_ROUND = 99;
const PAGES_PER_ROUND = 500;

export interface StoredBuckets {
  /** In the order asked for. */
  buckets: { row: Row | undefined; detail: BucketDetail }[];
  /** By key. Each bucket has the pages of its first ids, as many as one round has room for. */
  pages: Map<string, Row>;
}

/** Pages are read after their bucket's row. Should one change in between, that row's ETag fails the next write. */
export async function readBuckets(
  table: Table,
  shard: string,
  stepMs: number,
  round: readonly { bucket: number; ids: readonly EntryKey[] }[],
): Promise<StoredBuckets> {
  const rows = await readRows(
    table,
    shard,
    round.map(({ bucket }) => ({ key: bucketKey(bucket), ordinal: bucket / stepMs })),
  );
  const wanted: { key: string; ordinal: number }[] = [];
  let pagesBefore = 0;
  const buckets = round.map(({ bucket, ids }, index) => {
    const row = rows.get(bucketKey(bucket));
    const detail = readBucketDetail(row);
    // A bucket that lies between two of this round may have any number of pages.
    if (bucket - stepMs !== round[index - 1]?.bucket) pagesBefore += PAGES_PER_ROUND;
    const touched = new Set(ids.flatMap((id) => detail.pages[locatePage(detail.pages, id)]?.number ?? []));
    const numbers = [...touched].slice(0, Math.min(MAX_PAGES_PER_WRITE, PAGES_PER_ROUND - wanted.length));
    for (const number of numbers.sort((a, b) => a - b))
      wanted.push({ key: pageKey(bucket, number), ordinal: pagesBefore + number });
    pagesBefore += detail.pages.length;
    return { row, detail };
  });
  const pages = await readRows(table, shard, wanted);
  const missing = wanted.find(({ key }) => !pages.has(key));
  if (missing) throw new Error(`The stored row ${shard} ${missing.key} is missing: remove its bucket's row to go on.`);
  return { buckets, pages };
}

/** The stored entries of those ids that have been counted. */
export async function findEntries<Wanted extends EntryKey & { bucket: number }>(
  table: Table,
  shard: string,
  stepMs: number,
  wanted: readonly Wanted[],
): Promise<Map<Wanted, Entry>> {
  const found = new Map<Wanted, Entry>();
  const nameOf = ({ group, id }: EntryKey): string => JSON.stringify([group, id]);
  const left = new Set(wanted.toSorted((a, b) => a.bucket - b.bucket || compareKeys(a, b)));
  while (left.size > 0) {
    const round = [...groupInto(left, ({ bucket }) => bucket)]
      .slice(0, BUCKETS_PER_ROUND)
      .map(([bucket, ids]) => ({ bucket, ids }));
    const { buckets, pages } = await readBuckets(table, shard, stepMs, round);
    round.forEach(({ bucket, ids }, index) => {
      const { detail } = buckets[index]!;
      for (const [summary, inPage] of groupInto(ids, (id) => detail.pages[locatePage(detail.pages, id)])) {
        const row = summary && pages.get(pageKey(bucket, summary.number));
        if (summary && !row) continue;
        const entries = new Map((row ? readPage(row.body) : detail.tail).map((entry) => [nameOf(entry), entry]));
        for (const id of inPage) {
          if (entries.has(nameOf(id))) found.set(id, entries.get(nameOf(id))!);
          left.delete(id);
        }
      }
    });
  }
  return found;
}
