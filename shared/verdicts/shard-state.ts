// How far the judge has come in one shard. Every write of the judge also rewrites this row under its ETag, so a run
// that started from an outdated view can write nothing.
import { readGroups } from "../aggregates/groups.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketFrom } from "../series/buckets.js";
import { NO_COVERAGE, type Closure } from "../series/coverage.js";
import type { Intervals } from "../series/intervals.js";
import { shardsOf } from "../series/shards.js";
import { MAX_CONFLICTS } from "../storage/documents.js";
import { byteSize, intoTransactions } from "../storage/limits.js";
import { pack, unpack } from "../storage/pack.js";
import { removeRows } from "../storage/rows.js";
import type { Change, Row, Storage } from "../storage/table.js";
import type { RunContext } from "../series/run-context.js";
import { checkpointKeys, type Checkpoint } from "./checkpoints.js";

const KEY = "state";

/** The first and the last bucket in which a group had an event. */
export interface Extent {
  first: number;
  last: number;
}

export interface ShardState extends Closure {
  /** The buckets whose verdicts may be out of date. Everything else that is complete has been judged. */
  unjudged: Intervals;
  /** As far as the judge has read, which is never beyond the present bucket. */
  extents: ReadonlyMap<string, Extent>;
  /** Oldest first. */
  checkpoints: readonly Checkpoint[];
  /** The end of the newest bucket with an event, judged or not. */
  eventsEnd: number;
  /** A hash of the settings that verdicts depend on. */
  settings: number | null;
  /** Older rows have been pruned. */
  keptFrom: number;
  /** Counts the writes, so that a run can tell its own from another's. */
  revision: number;
}

/** Format 1 has no checkpoints and no `eventsEnd`. */
interface StoredState extends Partial<Omit<ShardState, "unjudged" | "extents">> {
  pending: Intervals;
  extents: [group: string, extent: [first: number, last: number]][];
}

export function readShardState(row: Row | undefined): ShardState {
  const { pending, extents, ...stored } = row ? unpack<StoredState>(row.body) : { pending: [], extents: [] };
  return {
    ...{ coverage: NO_COVERAGE, closedThrough: 0, checkpoints: [], settings: null, keptFrom: 0, revision: 0 },
    eventsEnd: extents.reduce((end, [, [, last]]) => Math.max(end, last + 1), 0),
    ...stored,
    unjudged: pending,
    extents: new Map(extents.map(([group, [first, last]]) => [group, { first, last }])),
  };
}

function packState({ unjudged, extents, ...state }: ShardState): Buffer {
  const stored: StoredState = {
    ...state,
    pending: unjudged,
    extents: [...extents].map(([group, { first, last }]) => [group, [first, last]]),
  };
  return pack(stored);
}

export async function readShard(storage: Storage, shard: string): Promise<ShardState> {
  return readShardState(await storage.verdicts.read(shard, KEY));
}

/** The state of each of a monitor's shards. Verdicts that are read afterwards are at least as new. */
export async function readShards(storage: Storage, monitor: Monitor): Promise<Map<string, ShardState>> {
  const shards = [...shardsOf(monitor, await readGroups(storage, monitor)).keys()];
  return new Map(await Promise.all(shards.map(async (shard) => [shard, await readShard(storage, shard)] as const)));
}

/** A series starts with its first event, or, if the monitor has only the one, where its source began to read. */
export function seriesStart(monitor: Monitor, state: ShardState, firstEvent = Infinity): number {
  const firstRead = monitor.groupBy === undefined ? state.coverage.read[0]?.[0] : undefined;
  return Math.max(state.keptFrom, Math.min(firstEvent, bucketFrom(firstRead ?? Infinity, monitor.stepMs)));
}

export interface OpenShard {
  /** As last read or written. */
  state: ShardState;
  /**
   * Makes the changes and moves on to `next`. Changes that need several transactions are made in their order, and the
   * state stays at `meanwhile` until the last. The rows of checkpoints that are no longer listed are removed.
   */
  commit: (next: ShardState, changes?: readonly Change[], meanwhile?: ShardState) => Promise<void>;
}

class Conflict extends Error {}

async function openShard({ verdicts }: Storage, shard: string): Promise<OpenShard> {
  let row = await verdicts.read(shard, KEY);
  let isStale = false;

  async function write(state: ShardState, changes: readonly Change[]): Promise<void> {
    const { revision, checkpoints } = open.state;
    // A write does not tell the row's new ETag, so a second one has to look it up.
    if (isStale) row = await verdicts.read(shard, KEY);
    if (isStale && readShardState(row).revision !== revision) throw new Conflict();
    const next = { ...state, revision: revision + 1 };
    if (!(await verdicts.write(shard, [{ key: KEY, body: packState(next), etag: row?.etag ?? null }, ...changes]))) {
      throw new Conflict();
    }
    open.state = next;
    isStale = true;
    const used = new Set([...next.checkpoints.flatMap(checkpointKeys), ...changes.map(({ key }) => key)]);
    const unused = checkpoints.flatMap(checkpointKeys).filter((key) => !used.has(key));
    await removeRows(
      verdicts,
      shard,
      unused.map((key) => ({ key })),
    );
  }

  const open: OpenShard = {
    state: readShardState(row),
    async commit(next, changes = [], meanwhile = open.state) {
      const stateBytes = byteSize([{ key: KEY, body: packState(next) }]);
      const transactions = intoTransactions(changes, (change) => [change], 1, stateBytes);
      for (const transaction of transactions.slice(0, -1)) await write(meanwhile, transaction);
      await write(next, transactions.at(-1) ?? []);
    },
  };
  return open;
}

/** Runs `work` until no other run gets in between. It starts over each time, and what it has committed stands. */
export async function withShard<Result>(
  { storage, sleep }: Pick<RunContext, "storage" | "sleep">,
  shard: string,
  work: (open: OpenShard) => Promise<Result>,
): Promise<Result> {
  for (let conflicts = 1; conflicts <= MAX_CONFLICTS; conflicts++) {
    try {
      return await work(await openShard(storage, shard));
    } catch (error) {
      if (!(error instanceof Conflict)) throw error;
      await sleep(Math.random() * 100 * conflicts);
    }
  }
  throw new Error(`The shard ${shard} kept changing under ${MAX_CONFLICTS} attempts.`);
}
