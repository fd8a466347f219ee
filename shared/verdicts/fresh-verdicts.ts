// New verdicts are handed to alerting through rows that are written in one transaction with the verdicts themselves.
import { randomUUID } from "node:crypto";
import { pack, unpack } from "../storage/pack.js";
import { removeRows, scanRows } from "../storage/rows.js";
import { timeKey, withPrefix, type Change, type Storage } from "../storage/table.js";
import type { Point } from "../series/point.js";

const NEWS = withPrefix("news_");

/** A point whose value or status is new. History makes news only where it is an anomaly, or was one. */
export interface NewsPoint extends Point {
  /** False for history: backfilled, replayed, or from long before the monitor was watching. */
  live: boolean;
}

export interface News {
  /** Unique, and the same each time that this news is read. */
  key: string;
  points: NewsPoint[];
}

export function newsRow(now: number, points: NewsPoint[]): Change {
  return { key: `${NEWS.from}${timeKey(now)}_${randomUUID()}`, body: pack(points) };
}

/** A shard's news, oldest first. It is there to be read again until it is removed. */
export async function* readNews(storage: Storage, shard: string): AsyncGenerator<News> {
  for await (const rows of scanRows(storage.verdicts, shard, NEWS)) {
    for (const { key, body } of rows) yield { key, points: unpack<NewsPoint[]>(body) };
  }
}

export function removeNews(storage: Storage, shard: string, news: readonly Pick<News, "key">[]): Promise<void> {
  return removeRows(storage.verdicts, shard, news);
}
