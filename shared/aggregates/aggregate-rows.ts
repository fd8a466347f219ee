// The rows of the aggregates table. Its partitions are shards, and each holds three kinds of row.
import { randomUUID } from "node:crypto";
import type { Position } from "../events/hub.js";
import { pack, unpack } from "../storage/pack.js";
import { timeKey, withPrefix, type Change, type KeyRange, type Row } from "../storage/table.js";
import type { IdIndex } from "./id-pages.js";
import { union, type Intervals } from "../series/intervals.js";
import type { Topics } from "./topics.js";
import type { GroupTotals, StoredTotals } from "./totals.js";

/** The body of a bucket's row: all that judging and charts need. */
export interface BucketTotals {
  bucket: number;
  totals: StoredTotals;
}

export function readTotalsRows(rows: readonly Row[]): Map<number, GroupTotals> {
  return new Map(
    rows.map(({ body }) => unpack<BucketTotals>(body)).map(({ bucket, totals }) => [bucket, new Map(totals)]),
  );
}

/** The bulk of a bucket's row: what it takes to count each event once, and what explains an incident. */
export interface BucketDetail extends IdIndex {
  /** For events without an id: the last one applied from each hub partition, and their totals. */
  positions: Record<string, Position>;
  withoutId: StoredTotals;
  topics: [group: string, topics: Topics][];
}

export function readBucketDetail(row: Row | undefined): BucketDetail {
  return row?.bulk ? unpack<BucketDetail>(row.bulk) : { positions: {}, withoutId: [], pages: [], tail: [], topics: [] };
}

export const bucketKey = (bucket: number): string => `bucket_${timeKey(bucket)}`;

/** Serves the verdicts table too, whose rows have the same keys. */
export function bucketRange(from: number, to: number): KeyRange {
  return { from: bucketKey(Math.max(0, from)), to: bucketKey(to) };
}

/** A page of a bucket's ids. It changes only in one transaction with its bucket's row, under that row's ETag. */
export const pageKey = (bucket: number, page: number): string =>
  `ids_${timeKey(bucket)}_${String(page).padStart(6, "0")}`;

export function pagesBefore(bucket: number): KeyRange {
  return { from: pageKey(0, 0), to: pageKey(bucket, 0) };
}

export const CHANGED_BUCKETS = withPrefix("changed_");

/** Tells the judge which buckets a transaction changed. Written in that transaction, it cannot be missed. */
export function changedBucketsRow(buckets: Intervals): Change {
  return { key: CHANGED_BUCKETS.from + randomUUID(), body: pack(buckets) };
}

export function readChangedBuckets(changedRows: readonly Row[]): Intervals {
  return union(changedRows.flatMap(({ body }) => unpack<Intervals>(body)));
}
