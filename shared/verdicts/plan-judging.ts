import type { Monitor } from "../monitors/monitor.js";
import { completeBuckets, mergeCoverage, type Closure } from "../series/coverage.js";
import { hashText } from "../series/hash-text.js";
import { intersect, subtract, union, type Interval, type Intervals } from "../series/intervals.js";
import type { GroupTotals } from "../aggregates/totals.js";
import type { ShardState } from "./verdict-rows.js";

/** A change of settings judges this many of the newest buckets again. Older verdicts stay as they were given. */
const REJUDGED_BUCKETS = 1000;

export function hashSettings({ window, sensitivity, maxAnomalyRatio, metrics, detector }: Monitor): number {
  const rules = metrics.map(({ name, aggregate, field, direction, minCount }) => [
    name,
    aggregate,
    field,
    direction,
    minCount,
  ]);
  return hashText(JSON.stringify([window, sensitivity, maxAnomalyRatio, rules, detector?.endpoint]));
}

/** A bucket that changes also changes the window of each bucket that follows within one window. */
function addUnjudged(monitor: Monitor, state: ShardState, changed: readonly Interval[]): Intervals {
  const affected = changed.map(([from, to]): Interval => [from, to + (monitor.window - 1) * monitor.stepMs]);
  return intersect(union(state.unjudged, affected), [[state.keptFrom, Infinity]]);
}

/**
 * Takes in what happened since the last run: buckets that changed, buckets that became complete, and new settings.
 * Closure only grows, so a run with an older view of it than the last can undo nothing.
 */
export function planJudging(
  monitor: Monitor,
  state: ShardState,
  seen: Closure,
  changed: readonly Interval[],
): ShardState {
  const closure = {
    coverage: mergeCoverage(state.coverage, seen.coverage),
    closedThrough: Math.max(state.closedThrough, seen.closedThrough),
  };
  const completed = monitor.metrics.flatMap((metric) => {
    const before = completeBuckets(monitor, metric, state);
    const after = completeBuckets(monitor, metric, closure);
    return [...subtract(after, before), ...subtract(before, after)];
  });
  const settings = hashSettings(monitor);
  const newest = Math.max(0, ...[...state.extents.values()].map(({ last }) => last)) + monitor.stepMs;
  const rejudged: Interval[] =
    settings === state.settings ? [] : [[newest - REJUDGED_BUCKETS * monitor.stepMs, newest]];
  return {
    ...state,
    ...closure,
    settings,
    unjudged: addUnjudged(monitor, state, [...changed, ...completed, ...rejudged]),
  };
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
    .map(([, { first }]): Interval => [first, first + monitor.stepMs]);
  return { ...state, extents, unjudged: addUnjudged(monitor, state, formerStarts) };
}
