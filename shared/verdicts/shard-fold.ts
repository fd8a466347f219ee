import type { GroupTotals } from "../aggregates/totals.js";
import type { Monitor } from "../monitors/monitor.js";
import { completeBuckets, uncollectedBuckets, unconfirmed } from "../series/coverage.js";
import type { Storage } from "../storage/table.js";
import { readCheckpoint, type SavedSeries } from "./checkpoints.js";
import type { Detector } from "./detector.js";
import type { Plan } from "./plan-judging.js";
import { SeriesFold } from "./series-fold.js";
import { seriesStart, type ShardState } from "./shard-state.js";

/** Every series of a shard, on its way through the buckets. */
export interface ShardFold {
  /** The first bucket that it takes. */
  from: number;
  /** The series that the buckets of `totals` bear on, a group's metrics together. */
  seriesFor(state: ShardState, totals: ReadonlyMap<number, GroupTotals>): SeriesFold[];
  isAtRest: () => boolean;
  save(): SavedSeries[];
}

export interface Folding {
  monitor: Monitor;
  detector: Detector;
}

/** Nothing is known of the buckets before `knownFrom`, not even that they were empty. */
function createFold(
  { monitor, detector }: Folding,
  state: ShardState,
  from: number,
  knownFrom: number,
  saved: readonly SavedSeries[],
): ShardFold {
  const provisional = unconfirmed(state.coverage);
  const ofMetrics = monitor.metrics.map((metric) => ({
    ...{ monitor, metric, detector, provisional },
    complete: completeBuckets(monitor, metric, state),
    uncollected: uncollectedBuckets(metric, state.coverage),
  }));
  const groups = new Map<string, SeriesFold[]>();

  function foldsOf(group: string): SeriesFold[] {
    const start = (): number => Math.max(knownFrom, seriesStart(monitor, state, state.extents.get(group)?.first));
    const folds = groups.get(group) ?? ofMetrics.map((ofMetric) => new SeriesFold({ ...ofMetric, group, start }));
    groups.set(group, folds);
    return folds;
  }
  for (const series of saved) foldsOf(series.group)[series.metric]!.restore(series);

  return {
    from,
    seriesFor(latest, totals) {
      state = latest;
      const active = new Set([...totals.values()].flatMap((bucket) => [...bucket.keys()]));
      for (const [group, folds] of groups) if (folds.every(({ isAtRest }) => isAtRest)) groups.delete(group);
      for (const group of active) foldsOf(group);
      return [...groups.values()].flat();
    },
    isAtRest: () => [...groups.values()].flat().every(({ isAtRest }) => isAtRest),
    save: () =>
      [...groups].flatMap(([group, folds]) =>
        folds.flatMap((fold, metric) => {
          const series = fold.save();
          return series ? { ...series, group, metric } : [];
        }),
      ),
  };
}

/**
 * Takes the fold up at the latest checkpoint that is no later than `bucket`, and still there, and of this version of
 * the engine. Without one it starts afresh, early enough to have a full memory of well-judged buckets at every place.
 */
export async function takeUpFold(
  storage: Storage,
  shard: string,
  folding: Folding,
  { state, places }: Omit<Plan, "end">,
  bucket: number,
): Promise<ShardFold> {
  const { monitor, detector } = folding;
  for (const checkpoint of state.checkpoints.filter(({ at }) => at <= bucket).reverse()) {
    const saved = await readCheckpoint(storage, shard, checkpoint);
    if (saved?.every(({ metric, judge }) => detector.canOpen(monitor.metrics[metric]!, judge))) {
      return createFold(folding, state, checkpoint.at, 0, saved);
    }
  }
  const from = Math.max(state.keptFrom, Math.min(bucket, places[0]!) - 2 * detector.reach * monitor.stepMs);
  return createFold(folding, state, from, from, []);
}
