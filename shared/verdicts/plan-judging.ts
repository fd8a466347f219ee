import type { GroupTotals } from "../aggregates/totals.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketFrom, bucketOf } from "../series/buckets.js";
import { completeBuckets, mergeCoverage, unconfirmed, type Closure } from "../series/coverage.js";
import { hashText } from "../series/hash-text.js";
import { intersect, subtract, union, type Interval } from "../series/intervals.js";
import { checkpointPlaces } from "./checkpoints.js";
import type { ShardState } from "./shard-state.js";

/** A change of settings judges this many of the newest buckets again. Older verdicts stay as they were given. */
const REJUDGED_BUCKETS = 1000;

export function hashSettings(monitor: Monitor): number {
  const { window, memory, timeZone, settleAfter, resolveAfter, sensitivity, maxAnomalyRatio, metrics } = monitor;
  const settings = [window, memory, timeZone, settleAfter, resolveAfter, sensitivity, maxAnomalyRatio, metrics];
  return hashText(JSON.stringify([...settings, monitor.detector?.endpoint]));
}

export interface Plan {
  state: ShardState;
  /** The buckets from here on wait for a later run. */
  end: number;
  /** Where the shard should have checkpoints. The first is the oldest. */
  places: number[];
}

/**
 * A bucket that changes bears on every later verdict. They are all judged again if a checkpoint can be older than the
 * change. A change from before that, thousands of buckets ago, is followed for one window only.
 */
function addChanges(
  { window, stepMs }: Monitor,
  { state, end, places }: Plan,
  changed: readonly Interval[],
): ShardState {
  const followed = changed.map(([from, to]): Interval => [
    from,
    Math.max(to, Math.min(end, to + (window - 1) * stepMs)),
  ]);
  const outdatedFrom = changed.reduce((time, [from, to]) => (to > places[0]! ? Math.min(time, from) : time), Infinity);
  return {
    ...state,
    unjudged: intersect(union(state.unjudged, followed, [[outdatedFrom, end]]), [[state.keptFrom, Infinity]]),
    checkpoints: state.checkpoints.filter(({ at }) => at <= outdatedFrom),
  };
}

export interface Happenings {
  closure: Closure;
  /** The buckets that events have changed. */
  changed: readonly Interval[];
  /** Buckets before this time can get an early warning, complete or not. */
  warnBefore: number;
}

/**
 * Takes in what happened since the last run: buckets that changed, buckets that became complete, and new settings.
 * Closure only grows, so a run with an older view of it than the last can undo nothing.
 */
export function planJudging(
  monitor: Monitor,
  shard: string,
  before: ShardState,
  { closure, changed, warnBefore }: Happenings,
): Plan {
  const { stepMs } = monitor;
  const settings = hashSettings(monitor);
  const state = {
    ...before,
    coverage: mergeCoverage(before.coverage, closure.coverage),
    closedThrough: Math.max(before.closedThrough, closure.closedThrough),
    eventsEnd: bucketFrom(Math.max(before.eventsEnd, changed.at(-1)?.[1] ?? 0), stepMs),
    checkpoints: settings === before.settings ? before.checkpoints : [],
    settings,
  };
  let completeEnd = 0;
  const completed = monitor.metrics.flatMap((metric) => {
    const [was, is] = [completeBuckets(monitor, metric, before), completeBuckets(monitor, metric, state)];
    completeEnd = Math.max(completeEnd, is.at(-1)?.[1] ?? 0);
    return [...subtract(is, was), ...subtract(was, is)];
  });
  const confirmed = subtract(unconfirmed(before.coverage), unconfirmed(state.coverage)).map(([from, to]): Interval => [
    bucketOf(from, stepMs),
    bucketFrom(to, stepMs),
  ]);
  const head = Math.min(completeEnd, state.eventsEnd);
  const rejudged: Interval[] = settings === before.settings ? [] : [[head - REJUDGED_BUCKETS * stepMs, head]];
  // Checkpoints stay near the newest events, where more may come, and also follow a silence after them.
  const places = [...checkpointPlaces(shard, stepMs, head), ...checkpointPlaces(shard, stepMs, completeEnd).slice(-2)];
  const plan = { state, end: Math.max(completeEnd, warnBefore), places };
  return { ...plan, state: addChanges(monitor, plan, [...changed, ...completed, ...confirmed, ...rejudged]) };
}

/** Widens the groups' extents to the buckets just read. */
export function learnExtents(
  monitor: Monitor,
  state: ShardState,
  totals: ReadonlyMap<number, GroupTotals>,
): ShardState {
  const extents = new Map(state.extents);
  for (const [bucket, groups] of totals) {
    for (const group of groups.keys()) {
      const { first = bucket, last = bucket } = extents.get(group) ?? {};
      extents.set(group, { first: Math.min(first, bucket), last: Math.max(last, bucket) });
    }
  }
  // A series that now starts earlier has zeros in front of its former start, however long before it.
  const formerStarts = [...state.extents]
    .filter(([group, { first }]) => extents.get(group)!.first < first)
    .map(([, { first }]): Interval => [first, first + monitor.window * monitor.stepMs]);
  return { ...state, extents, unjudged: union(state.unjudged, formerStarts) };
}
