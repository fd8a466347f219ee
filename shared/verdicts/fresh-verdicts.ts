// New verdicts are handed to alerting through rows that are written in one transaction with the verdicts themselves.
import { randomUUID } from "node:crypto";
import { packInParts, unpack } from "../storage/pack.js";
import { removeRows, scanRows } from "../storage/rows.js";
import { timeKey, withPrefix, type Change, type Storage } from "../storage/table.js";
import type { Point } from "../series/point.js";

const FRESH = withPrefix("news_");

/** A point whose value or status is new. Of history there is one only where it is an anomaly, or was one. */
export interface FreshPoint extends Point {
  /** False for history: backfilled, replayed, or from long before the monitor was watching. */
  live: boolean;
}

export interface FreshVerdicts {
  /** Unique, and the same each time that the row is read. */
  key: string;
  points: FreshPoint[];
}

export function freshVerdictRows(now: number, points: readonly FreshPoint[]): Change[] {
  const bodies = points.length > 0 ? packInParts(points) : [];
  return bodies.map((body) => ({ key: `${FRESH.from}${timeKey(now)}_${randomUUID()}`, body }));
}

/** A shard's fresh verdicts, oldest first. They are there to be read again until they are removed. */
export async function* readFreshVerdicts(storage: Storage, shard: string): AsyncGenerator<FreshVerdicts> {
  for await (const rows of scanRows(storage.verdicts, shard, FRESH)) {
    for (const { key, body } of rows) yield { key, points: unpack<FreshPoint[]>(body) };
  }
}

export function removeFreshVerdicts(
  storage: Storage,
  shard: string,
  fresh: readonly Pick<FreshVerdicts, "key">[],
): Promise<void> {
  return removeRows(storage.verdicts, shard, fresh);
}
