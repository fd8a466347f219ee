import { isDeepStrictEqual } from "node:util";
import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { MAX_CONFLICTS } from "../storage/documents.js";
import { pack } from "../storage/pack.js";
import { removeRows } from "../storage/rows.js";
import type { Change, Storage } from "../storage/table.js";
import { bucketRange, CHANGED_BUCKETS, readChangedBuckets, readTotalsRows } from "../aggregates/aggregate-rows.js";
import type { Closure } from "../series/coverage.js";
import { subtract, type Interval } from "../series/intervals.js";
import { judgeSpan, type Judging } from "./judge-span.js";
import { freshVerdictsRow, type FreshPoint } from "./fresh-verdicts.js";
import { learnExtents, planJudging } from "./plan-judging.js";
import type { GroupTotals } from "../aggregates/totals.js";
import { readShardState, readVerdictRows, SHARD_STATE_KEY, toStoredState, type ShardState } from "./verdict-rows.js";

/** One span's verdicts, the fresh ones and the state have to fit in one transaction. */
const BUCKETS_PER_SPAN = 96;
const POINTS_PER_SPAN = 8000;
/** A long catch-up reads this many rows, or one more window of them, at a time. */
const ROWS_PER_STRETCH = 384;

export interface ShardRun extends Judging {
  closure: Closure;
  /** Hears of new points once they are stored. */
  onJudged: (points: FreshPoint[]) => void;
}

interface Stretch {
  interval: Interval;
  /** Reaches one window back from the interval. */
  totals: Map<number, GroupTotals>;
}

async function readStretch(storage: Storage, shard: string, monitor: Monitor, [from, to]: Interval): Promise<Stretch> {
  const { window, stepMs } = monitor;
  const limit = window + Math.max(window, ROWS_PER_STRETCH);
  const rows = await storage.aggregates.list(shard, { ...bucketRange(from - (window - 1) * stepMs, to), limit });
  const totals = readTotalsRows(rows);
  return { totals, interval: [from, rows.length < limit ? to : Math.max(...totals.keys()) + stepMs] };
}

/** Cuts a stretch into spans, and passes over the buckets whose window holds no event. */
function spansOf({ interval: [from, to], totals }: Stretch, { window, stepMs }: Monitor, series: number): Interval[] {
  const length = Math.min(BUCKETS_PER_SPAN, Math.ceil(POINTS_PER_SPAN / series)) * stepMs;
  const spans: Interval[] = [];
  let next = from;
  for (const bucket of totals.keys()) {
    for (next = Math.max(next, bucket); next < Math.min(to, bucket + window * stepMs); next += length) {
      spans.push([next, Math.min(to, next + length)]);
    }
  }
  return spans;
}

/** Resolves to false when another run got in between. Whatever it stored until then stands. */
async function tryToJudge({ storage, now }: RunContext, run: ShardRun, shard: string): Promise<boolean> {
  const { monitor } = run;
  let row = await storage.verdicts.read(shard, SHARD_STATE_KEY);
  let stored = readShardState(row);
  // These are read before the totals, so a change is either seen now or left for the next run.
  let changedRows = await storage.aggregates.list(shard, CHANGED_BUCKETS);
  let state = planJudging(monitor, stored, run.closure, readChangedBuckets(changedRows));

  async function commit(changes: Change[]): Promise<boolean> {
    if (changes.length + changedRows.length === 0 && isDeepStrictEqual(state, stored)) return true;
    // A write does not tell the row's new ETag, so a second one has to look it up.
    if (readShardState(row).revision !== stored.revision) row = await storage.verdicts.read(shard, SHARD_STATE_KEY);
    if (readShardState(row).revision !== stored.revision) return false;
    const next: ShardState = { ...state, revision: stored.revision + 1 };
    const stateChange = { key: SHARD_STATE_KEY, body: pack(toStoredState(next)), etag: row?.etag ?? null };
    if (!(await storage.verdicts.write(shard, [stateChange, ...changes]))) return false;
    state = stored = next;
    await removeRows(storage.aggregates, shard, changedRows);
    changedRows = [];
    return true;
  }

  while (state.unjudged[0]) {
    const stretch = await readStretch(storage, shard, monitor, state.unjudged[0]);
    const [from, to] = stretch.interval;
    state = learnExtents(monitor, state, stretch.totals);
    const spans = spansOf(stretch, monitor, state.extents.size * monitor.metrics.length);
    for (const span of spans) {
      const verdicts = readVerdictRows(await storage.verdicts.list(shard, bucketRange(...span)));
      const { changes, judged, fresh } = await judgeSpan(run, state, span, stretch.totals, verdicts);
      state = { ...state, unjudged: subtract(state.unjudged, [[from, span === spans.at(-1) ? to : span[1]]]) };
      if (changes.length === 0) continue;
      if (!(await commit(fresh.length > 0 ? [...changes, freshVerdictsRow(now(), fresh)] : changes))) return false;
      run.onJudged(judged);
    }
    state = { ...state, unjudged: subtract(state.unjudged, [stretch.interval]) };
  }
  return commit([]);
}

/** Brings one shard's verdicts up to date. They depend on the stored totals alone, not on when or how often it runs. */
export async function judgeShard(context: RunContext, run: ShardRun, shard: string): Promise<void> {
  for (let conflicts = 1; !(await tryToJudge(context, run, shard)); conflicts++) {
    if (conflicts === MAX_CONFLICTS) throw new Error(`The shard ${shard} kept changing under ${conflicts} attempts.`);
    await context.sleep(Math.random() * 100 * conflicts);
  }
}
