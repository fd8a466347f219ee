import { isDeepStrictEqual } from "node:util";
import { CHANGED_BUCKETS, readChangedBuckets } from "../aggregates/aggregate-rows.js";
import { intersect, subtract, union, type Interval } from "../series/intervals.js";
import type { RunContext } from "../series/run-context.js";
import { removeRows } from "../storage/rows.js";
import type { Change } from "../storage/table.js";
import { checkpointRows } from "./checkpoints.js";
import { freshVerdictRows, type FreshPoint } from "./fresh-verdicts.js";
import { judgeSpan, type JudgedSpan, type Liveness } from "./judge-span.js";
import { learnExtents, planJudging, type Happenings } from "./plan-judging.js";
import { readSpans, takeByTime } from "./read-spans.js";
import { takeUpFold, type Folding } from "./shard-fold.js";
import { withShard, type OpenShard, type ShardState } from "./shard-state.js";
import { scanVerdicts } from "./verdict-rows.js";

/** These keep a span's verdicts in one transaction with the fresh ones, so that a crash repeats none of those. */
const BUCKETS_PER_SPAN = 96;
const POINTS_PER_SPAN = 8000;

export interface MonitorRun extends Folding, Liveness, Omit<Happenings, "changed"> {
  /** Hears of new points once they are stored. */
  onJudged: (points: FreshPoint[]) => void;
}

async function judgeOpenShard(
  { storage, now }: RunContext,
  run: MonitorRun,
  shard: string,
  series: number,
  open: OpenShard,
): Promise<void> {
  const { monitor } = run;
  const { stepMs } = monitor;
  // These are read before the totals, so a change is either seen now or left for the next run.
  let changedRows = await storage.aggregates.list(shard, CHANGED_BUCKETS);
  const plan = planJudging(monitor, shard, open.state, { ...run, changed: readChangedBuckets(changedRows) });
  const { end, places } = plan;
  let { state } = plan;

  async function commit(next: ShardState, changes: Change[]): Promise<void> {
    const checkpoints = next.checkpoints.filter(
      ({ at }, index, all) => places.includes(at) || index === all.length - 1,
    );
    await open.commit({ ...next, checkpoints }, changes, state);
    state = open.state;
    await removeRows(storage.aggregates, shard, changedRows);
    changedRows = [];
  }

  async function judgeInterval([from, to]: Interval): Promise<void> {
    const fold = await takeUpFold(storage, shard, run, { state, places }, from);
    // Those that it had to pass over are of no use.
    state = { ...state, checkpoints: state.checkpoints.filter(({ at }) => at <= fold.from || at > from) };
    const stored = takeByTime(scanVerdicts(storage, shard, [from, to]));
    const length = Math.min(BUCKETS_PER_SPAN, Math.ceil(POINTS_PER_SPAN / series));
    const spacing = { stepMs, length, cuts: [from, ...places], isAtRest: fold.isAtRest };

    for await (const span of readSpans(storage, shard, [fold.from, to], spacing)) {
      const [, at] = span.interval;
      state = learnExtents(monitor, state, span.totals);
      const folds = fold.seriesFor(state, span.totals);
      let result: JudgedSpan = { changes: [], judged: [], fresh: [] };
      if (at > from) result = await judgeSpan(run, state, folds, span, await stored.takeBefore(at));
      else for (const each of folds) each.learn(span);

      const isDue = places.includes(at) && !fold.isAtRest() && state.checkpoints.every((each) => each.at !== at);
      const saved = isDue ? checkpointRows(at, fold.save()) : [];
      const next = {
        ...state,
        unjudged: subtract(state.unjudged, at > from ? [[from, at]] : []),
        checkpoints: isDue
          ? [...state.checkpoints, { at, rows: saved.length }].sort((a, b) => a.at - b.at)
          : state.checkpoints,
      };
      const changes = [...freshVerdictRows(now(), result.fresh), ...result.changes, ...saved];
      if (changes.length > 0) await commit(next, changes);
      else state = next;
      run.onJudged(result.judged);
    }
  }

  const atRestFrom = state.eventsEnd + run.detector.reach * stepMs;
  state = { ...state, unjudged: subtract(state.unjudged, union([[atRestFrom, end]])) };
  for (let due; (due = intersect(state.unjudged, [[0, end]])[0]);) await judgeInterval(due);
  if (changedRows.length > 0 || !isDeepStrictEqual(state, open.state)) await commit(state, []);
}

/** Brings one shard's verdicts up to date. They depend on the stored totals alone, not on when or how often it runs. */
export function judgeShard(context: RunContext, run: MonitorRun, shard: string, groups: number): Promise<void> {
  const series = groups * run.monitor.metrics.length;
  return withShard(context, shard, (open) => judgeOpenShard(context, run, shard, series, open));
}
