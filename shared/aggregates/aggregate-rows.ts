// The rows of the aggregates table. Its partitions are shards, and each holds three kinds of row.
import { randomUUID } from "node:crypto";
import type { Position } from "../events/hub.js";
import { pack, unpack } from "../storage/pack.js";
import { timeKey, withPrefix, type Change, type KeyRange, type Row } from "../storage/table.js";
import type { Entry, IdIndex } from "./id-pages.js";
import { union, type Intervals } from "../series/intervals.js";
import {
  fromStoredEntry,
  fromStoredSummary,
  fromStoredTopics,
  fromStoredTotals,
  toStoredEntry,
  toStoredSummary,
  toStoredTopics,
  toStoredTotals,
  type StoredEntry,
  type StoredSummary,
  type StoredTopics,
  type StoredTotals,
} from "./stored-shapes.js";
import type { Topics } from "./topics.js";
import type { GroupTotals } from "./totals.js";

/** The body of a bucket's row: all that judging and charts need. */
interface StoredBody {
  bucket: number;
  totals: StoredTotals;
}

/** Each row's totals, by bucket. With `groups` only theirs are unpacked and kept. */
export function readTotalsRows(rows: readonly Row[], groups?: ReadonlySet<string>): Map<number, GroupTotals> {
  return new Map(
    rows.map(({ body }) => {
      const { bucket, totals } = unpack<StoredBody>(body);
      return [bucket, fromStoredTotals(totals, groups)];
    }),
  );
}

/** The bulk of a bucket's row: what it takes to count each event once, and what explains an incident. */
export interface BucketDetail extends IdIndex {
  /** For events without an id: the last one applied from each hub partition, and their totals. */
  positions: Record<string, Position>;
  withoutId: GroupTotals;
  topics: Map<string, Topics>;
}

interface StoredBulk extends Pick<BucketDetail, "positions"> {
  withoutId: StoredTotals;
  pages: StoredSummary[];
  tail: StoredEntry[];
  topics: [group: string, topics: StoredTopics][];
}

export function readBucketDetail(row: Row | undefined): BucketDetail {
  if (!row?.bulk) return { positions: {}, withoutId: new Map(), pages: [], tail: [], topics: new Map() };
  const { positions, withoutId, pages, tail, topics } = unpack<StoredBulk>(row.bulk);
  return {
    positions,
    withoutId: fromStoredTotals(withoutId),
    pages: pages.map(fromStoredSummary),
    tail: tail.map(fromStoredEntry),
    topics: new Map(topics.map(([group, stored]) => [group, fromStoredTopics(stored)])),
  };
}

export const bucketOfRow = ({ body }: Row): number => unpack<StoredBody>(body).bucket;

export function packBucket(bucket: number, totals: GroupTotals, detail: BucketDetail): { body: Buffer; bulk: Buffer } {
  const bulk: StoredBulk = {
    positions: detail.positions,
    withoutId: toStoredTotals(detail.withoutId),
    pages: detail.pages.map(toStoredSummary),
    tail: detail.tail.map(toStoredEntry),
    topics: [...detail.topics].map(([group, topics]) => [group, toStoredTopics(topics)]),
  };
  return { body: pack({ bucket, totals: toStoredTotals(totals) } satisfies StoredBody), bulk: pack(bulk) };
}

export const readPage = (body: Buffer): Entry[] => unpack<StoredEntry[]>(body).map(fromStoredEntry);
export const packPage = (entries: readonly Entry[]): Buffer => pack(entries.map(toStoredEntry));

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
