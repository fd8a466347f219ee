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

/** An event's place on its partition. Without its index in the message, it stands for the whole message. */
export type EventPosition = Position & { index?: number };

/** The bulk of a bucket's row: what it takes to count each event once, and what explains an incident. */
export interface BucketDetail extends IdIndex {
  /** For events without an id: the last one applied from each hub partition, and their totals. */
  positions: Record<string, EventPosition>;
  withoutId: GroupTotals;
  topics: Map<string, Topics>;
}

/** Names can be long, so the bulk gives a group by its place in the body. Format 1 gave the name again. */
type GroupPlace = number | string;

interface StoredBulk extends Pick<BucketDetail, "positions"> {
  withoutId: StoredTotals<GroupPlace>;
  pages: StoredSummary<GroupPlace>[];
  tail: StoredEntry<GroupPlace>[];
  topics: [group: GroupPlace, topics: StoredTopics][];
}

/** Rewrites the group that a stored tuple starts with. It does so in place, as a row has thousands. */
function withGroup<From, To>(change: (group: From) => To) {
  return <Rest extends unknown[]>(tuple: [From, ...Rest]): [To, ...Rest] => {
    (tuple as unknown[])[0] = change(tuple[0]);
    return tuple as unknown as [To, ...Rest];
  };
}

export function readBucketDetail(row: Row | undefined): BucketDetail {
  if (!row?.bulk) return { positions: {}, withoutId: new Map(), pages: [], tail: [], topics: new Map() };
  const names = unpack<StoredBody>(row.body).totals.map(([group]) => group);
  const named = withGroup((group: GroupPlace) => (typeof group === "number" ? names[group]! : group));
  const { positions, withoutId, pages, tail, topics } = unpack<StoredBulk>(row.bulk);
  return {
    positions,
    withoutId: fromStoredTotals(withoutId.map(named)),
    pages: pages.map(({ number, last, totals }) =>
      fromStoredSummary({ number, last: named(last), totals: totals.map(named) }),
    ),
    tail: tail.map((entry) => fromStoredEntry(named(entry))),
    topics: new Map(topics.map(named).map(([group, stored]) => [group, fromStoredTopics(stored)])),
  };
}

export const bucketOfRow = ({ body }: Row): number => unpack<StoredBody>(body).bucket;

export function packBucket(bucket: number, totals: GroupTotals, detail: BucketDetail): { body: Buffer; bulk: Buffer } {
  const places = new Map([...totals.keys()].map((group, place) => [group, place]));
  const placed = withGroup((group: string) => places.get(group)!);
  const bulk: StoredBulk = {
    positions: detail.positions,
    withoutId: toStoredTotals(detail.withoutId).map(placed),
    pages: detail.pages
      .map(toStoredSummary)
      .map(({ number, last, totals }) => ({ number, last: placed(last), totals: totals.map(placed) })),
    tail: detail.tail.map((entry) => placed(toStoredEntry(entry))),
    topics: [...detail.topics].map(([group, topics]) => [places.get(group)!, toStoredTopics(topics)]),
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
