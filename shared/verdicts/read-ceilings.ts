import { NO_GROUP } from "../events/read-event.js";
import type { Monitor } from "../monitors/monitor.js";
import { readCoverage } from "../series/coverage.js";
import type { RunContext } from "../series/run-context.js";
import { shardOf } from "../series/shards.js";
import { builtInDetector } from "./detector.js";
import { planJudging } from "./plan-judging.js";
import { readSpans } from "./read-spans.js";
import type { SeriesFold } from "./series-fold.js";
import { takeUpFold } from "./shard-fold.js";
import { readShard } from "./shard-state.js";

const BUCKETS_PER_SPAN = 500;

/**
 * Resolves to the function that tells, for a bucket that is not complete, the number of events above which it is a
 * surge: the top of the band of a polled monitor's plain count. It changes nothing.
 */
export async function readCeilings(
  { storage }: Pick<RunContext, "storage">,
  monitor: Monitor,
): Promise<(bucket: number) => number | undefined> {
  const { stepMs } = monitor;
  const shard = shardOf(monitor, NO_GROUP);
  const [stored, coverage] = await Promise.all([readShard(storage, shard), readCoverage(storage, monitor)]);
  const plan = planJudging(monitor, shard, stored, {
    closure: { coverage, closedThrough: 0 },
    changed: [],
    warnBefore: 0,
  });
  // A remote detector's checkpoints are not the engine's.
  if (monitor.detector) plan.state.checkpoints = [];
  const fold = await takeUpFold(storage, shard, { monitor, detector: builtInDetector(monitor) }, plan, plan.end);
  let folds: SeriesFold[] = fold.seriesFor(plan.state, new Map());
  const spacing = { stepMs, length: BUCKETS_PER_SPAN, cuts: [], isAtRest: fold.isAtRest };
  for await (const span of readSpans(storage, shard, [fold.from, plan.end], spacing)) {
    folds = fold.seriesFor(plan.state, span.totals);
    for (const each of folds) each.learn(span);
  }

  const counts = folds.filter(
    ({ series: { metric } }) => metric.aggregate === "count" && !metric.field && !metric.where,
  );
  return (bucket) => {
    const bands = bucket < plan.end ? [] : counts.flatMap((each) => each.expect(bucket) ?? []);
    return bands.length > 0 ? Math.min(...bands.map((band) => band.expectedValue + band.upperMargin)) : undefined;
  };
}
