import pLimit from "p-limit";
import { readGroups } from "../aggregates/groups.js";
import { compareText } from "../aggregates/id-pages.js";
import { measure, type GroupTotals, type Measurement } from "../aggregates/totals.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import { bucketFrom, bucketOf } from "../series/buckets.js";
import { mergeCoverage, readCoverage } from "../series/coverage.js";
import type { Interval } from "../series/intervals.js";
import type { Point } from "../series/point.js";
import type { RunContext } from "../series/run-context.js";
import { shardsOf } from "../series/shards.js";
import type { Storage } from "../storage/table.js";
import { describeBuckets, type Circumstances } from "./describe-buckets.js";
import { countSureBuckets, limitPoints, LONGEST_SILENCE, MAX_POINTS } from "./limit-points.js";
import { scanTotals } from "./read-spans.js";
import { readShard, seriesStart } from "./shard-state.js";
import { scanVerdicts, seriesKey, type Judged } from "./verdict-rows.js";

const SHARDS_AT_ONCE = 4;

export interface SeriesQuery {
  /** The buckets that start from `from` up to but not including `to`, in epoch milliseconds. */
  from: number;
  to: number;
  /** All by default. */
  metrics?: readonly Metric[];
  groups?: readonly string[];
  /** Keeps a stored verdict, with the value it was given for, while a late event has it waiting for a new one. */
  asJudged?: boolean;
}

interface ShardQuery extends Circumstances {
  monitor: Monitor;
  shard: string;
  range: Interval;
  metrics: readonly Metric[];
  groups: ReadonlySet<string>;
}

/** For each group, the buckets in which it has an event, in order, with a measurement for each metric. */
type Measured = Map<string, Map<number, Measurement[]>>;

/** A row holds a whole shard, so rows are read a page at a time, and only what was asked for is kept. */
async function readMeasurements(
  storage: Storage,
  { monitor, shard, range, metrics, groups }: ShardQuery,
  onPoints: (more: number) => void,
): Promise<Measured> {
  const { stepMs } = monitor;
  const measured: Measured = new Map([...groups].map((group) => [group, new Map<number, Measurement[]>()]));
  let previous: { bucket: number; totals: GroupTotals } | undefined;
  for await (const [bucket, totals] of scanTotals(storage, shard, [range[0] - stepMs, range[1]], groups)) {
    const before = previous?.bucket === bucket - stepMs ? previous.totals : undefined;
    previous = { bucket, totals };
    if (bucket < range[0]) continue;
    onPoints(totals.size * metrics.length);
    for (const [group, own] of totals) {
      measured.get(group)!.set(
        bucket,
        metrics.map((metric) => measure(own, metric, before?.get(group))),
      );
    }
  }
  return measured;
}

async function readVerdicts(
  storage: Storage,
  { shard, range, metrics, groups }: ShardQuery,
  onPoints: (more: number) => void,
): Promise<Map<string, Map<number, Judged>>> {
  const keys = new Set([...groups].flatMap((group) => metrics.map((metric) => seriesKey(metric, group))));
  const bySeries = new Map([...keys].map((key) => [key, new Map<number, Judged>()]));
  for await (const [bucket, verdicts] of scanVerdicts(storage, shard, range, keys)) {
    onPoints(verdicts.size);
    for (const [key, judged] of verdicts) bySeries.get(key)!.set(bucket, judged);
  }
  return bySeries;
}

/** The buckets in which a group has points. `active` are those with an event. */
function* bucketsOf(
  { monitor, range, state, coverage, now }: ShardQuery,
  group: string,
  active: number[],
): Generator<[bucket: number, age: number]> {
  const { stepMs } = monitor;
  const firstEvent = Math.min(state.extents.get(group)?.first ?? Infinity, active[0] ?? Infinity);
  const start = seriesStart(monitor, { ...state, coverage }, firstEvent);
  const end = Math.min(range[1], Math.max(bucketOf(now, stepMs), active.at(-1) ?? 0) + stepMs);
  const resumes = [Math.max(start, range[0]), ...active.filter((bucket) => bucket >= start)];
  for (const [index, resume] of resumes.entries()) {
    const stop = Math.min(resumes[index + 1] ?? end, resume + LONGEST_SILENCE * stepMs);
    for (let bucket = resume; bucket < stop; bucket += stepMs) yield [bucket, (bucket - start) / stepMs];
  }
}

async function refuseTooMany(storage: Storage, queries: readonly ShardQuery[]): Promise<void> {
  const onPoints = limitPoints();
  for (const { monitor, shard, state, range, metrics, groups, now } of queries) {
    const { stepMs } = monitor;
    const past: Interval = [Math.max(range[0], state.keptFrom), Math.min(range[1], bucketOf(now, stepMs))];
    await countSureBuckets(storage, [shard, state], { groups, range: past, stepMs }, (buckets) =>
      onPoints(buckets * metrics.length),
    );
  }
}

/** A monitor's points, by time, then group, then the order of its metrics. Open buckets are included. */
export async function readSeries(
  { storage, now }: Pick<RunContext, "storage" | "now">,
  monitor: Monitor,
  query: SeriesQuery,
): Promise<Point[]> {
  const { stepMs } = monitor;
  const { metrics = monitor.metrics, asJudged = false } = query;
  const range: Interval = [bucketFrom(Math.max(0, query.from), stepMs), bucketFrom(query.to, stepMs)];
  if (range[0] >= range[1]) return [];
  const [marked, allGroups] = await Promise.all([
    readCoverage(storage, monitor),
    query.groups ?? readGroups(storage, monitor),
  ]);
  // The state is read first: if it says that a bucket was judged, that bucket's verdict is there to be read.
  const queries = await Promise.all(
    [...shardsOf(monitor, allGroups)].map(async ([shard, groups]): Promise<ShardQuery> => {
      const state = await readShard(storage, shard);
      const coverage = mergeCoverage(state.coverage, marked);
      return { monitor, shard, range, metrics, groups: new Set(groups), asJudged, state, coverage, now: now() };
    }),
  );
  if ((allGroups.length * metrics.length * (range[1] - range[0])) / stepMs > MAX_POINTS)
    await refuseTooMany(storage, queries);

  const points: Point[] = [];
  const [onMeasured, onJudged, onPoints] = [limitPoints(), limitPoints(), limitPoints()];
  async function addPoints(ofShard: ShardQuery): Promise<void> {
    const [measured, judged] = await Promise.all([
      readMeasurements(storage, ofShard, onMeasured),
      readVerdicts(storage, ofShard, onJudged),
    ]);
    metrics.forEach((metric, at) => {
      const describe = describeBuckets({ monitor, metric }, ofShard);
      const nothing = measure(undefined, metric, undefined);
      for (const [group, active] of measured) {
        const verdicts = judged.get(seriesKey(metric, group))!;
        for (const [bucket, age] of bucketsOf(ofShard, group, [...active.keys()])) {
          onPoints(1);
          points.push(
            describe({
              group,
              bucket,
              age,
              measurement: active.get(bucket)?.[at] ?? nothing,
              judged: verdicts.get(bucket),
            }),
          );
        }
      }
    });
  }
  const limit = pLimit(SHARDS_AT_ONCE);
  await Promise.all(queries.map((ofShard) => limit(() => addPoints(ofShard)))).finally(() => limit.clearQueue());
  return points.sort((a, b) => compareText(a.timestamp, b.timestamp) || compareText(a.group ?? "", b.group ?? ""));
}
