import type { Metric, Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import type { Storage } from "../storage/table.js";
import { bucketRange, CHANGED_BUCKETS, readChangedBuckets, readTotalsRows } from "../aggregates/aggregate-rows.js";
import { bucketFrom, bucketOf } from "../series/buckets.js";
import { compareText } from "../aggregates/id-pages.js";
import { mergeCoverage, readCoverage, type Coverage } from "../series/coverage.js";
import { createExplainer } from "./explain-bucket.js";
import { readGroups } from "../aggregates/groups.js";
import type { Point } from "../series/point.js";
import { readShards } from "./read-shards.js";
import { shardsOf } from "../series/shards.js";
import { measure } from "../aggregates/totals.js";
import {
  judgedPoint,
  readShardState,
  readVerdictRows,
  seriesKey,
  seriesStart,
  SHARD_STATE_KEY,
  type Extent,
} from "./verdict-rows.js";

/** After this many buckets without an event a series has ended, and has no points until its next event. */
export const LONGEST_SILENCE = 10_000;
const MAX_ROWS = 50_000;
export const MAX_POINTS = 250_000;

export class TooManyPointsError extends Error {}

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

type Reading = Pick<RunContext, "storage" | "now">;

function tooMany(): never {
  throw new TooManyPointsError(
    `One answer holds at most ${MAX_POINTS} points over ${MAX_ROWS} buckets: ask for a shorter range, one metric or one group.`,
  );
}

async function readShard(
  { storage, now }: Reading,
  monitor: Monitor,
  shard: string,
  query: Required<SeriesQuery> & { coverage: Coverage },
  points: Point[],
): Promise<void> {
  const { stepMs, window } = monitor;
  const range = { ...bucketRange(query.from, query.to), limit: MAX_ROWS + 1 };
  // The state is read first: if it says that a bucket was judged, that bucket's verdict is there to be read.
  const state = readShardState(await storage.verdicts.read(shard, SHARD_STATE_KEY));
  const rows = await Promise.all([storage.aggregates.list(shard, range), storage.verdicts.list(shard, range)]);
  if (rows.some(({ length }) => length > MAX_ROWS)) tooMany();
  const totals = readTotalsRows(rows[0]);
  const verdicts = readVerdictRows(rows[1]);
  const circumstances = { state, coverage: mergeCoverage(state.coverage, query.coverage), now: now() };
  const explainers = query.metrics.map((metric) => createExplainer({ monitor, metric }, circumstances));

  for (const group of query.groups) {
    const active = [...totals].filter(([, groups]) => groups.has(group)).map(([bucket]) => bucket);
    const firstEvent = Math.min(state.extents.get(group)?.first ?? Infinity, active[0] ?? Infinity);
    const start = seriesStart(monitor, { ...state, coverage: circumstances.coverage }, firstEvent);
    const end = Math.min(query.to, Math.max(bucketOf(circumstances.now, stepMs), active.at(-1) ?? 0) + stepMs);
    const lastEvents = query.metrics.map(() => -Infinity);
    const resumes = [Math.max(start, query.from), ...active.filter((bucket) => bucket >= start)];

    resumes.forEach((resume, index) => {
      const stop = Math.min(resumes[index + 1] ?? end, resume + LONGEST_SILENCE * stepMs);
      for (let bucket = resume; bucket < stop; bucket += stepMs) {
        query.metrics.forEach((metric, at) => {
          const measurement = measure(totals.get(bucket)?.get(group), metric);
          if (measurement.count > 0) lastEvents[at] = bucket;
          const verdict = verdicts.get(bucket)?.get(seriesKey(metric, group));
          const isCurrent = verdict?.value === measurement.value && verdict.count === measurement.count;
          const isSilent = bucket - lastEvents[at]! >= window * stepMs;
          points.push(
            verdict && (isCurrent || query.asJudged)
              ? judgedPoint({ monitor, metric, group }, bucket, verdict)
              : explainers[at]!(group, bucket, measurement, (bucket - start) / stepMs, isSilent),
          );
        });
        if (points.length > MAX_POINTS) tooMany();
      }
    });
  }
}

/** A monitor's points, by time, then group, then the order of its metrics. Open buckets are included. */
export async function readSeries(context: Reading, monitor: Monitor, query: SeriesQuery): Promise<Point[]> {
  const { storage } = context;
  const { metrics = monitor.metrics, asJudged = false } = query;
  const from = bucketFrom(Math.max(0, query.from), monitor.stepMs);
  const to = bucketFrom(query.to, monitor.stepMs);
  if (from >= to) return [];
  const [coverage, allGroups] = await Promise.all([
    readCoverage(storage, monitor),
    query.groups ?? readGroups(storage, monitor),
  ]);
  const points: Point[] = [];
  await Promise.all(
    [...shardsOf(monitor, allGroups)].map(([shard, groups]) =>
      readShard(context, monitor, shard, { from, to, metrics, groups, asJudged, coverage }, points),
    ),
  );
  return points.sort((a, b) => compareText(a.timestamp, b.timestamp) || compareText(a.group ?? "", b.group ?? ""));
}

/** The first and last bucket with an event of each group, as far as the judge has seen. */
export async function readExtents(storage: Storage, monitor: Monitor): Promise<Map<string, Extent>> {
  const shards = await readShards(storage, monitor);
  return new Map([...shards.values()].flatMap(({ extents }) => [...extents]));
}

/** The newest bucket in which the monitor has an event, judged or not. */
export async function readNewestBucket(storage: Storage, monitor: Monitor): Promise<number | undefined> {
  const shards = [...shardsOf(monitor, await readGroups(storage, monitor)).keys()];
  const newest = await Promise.all(
    shards.map(async (shard) => {
      // The judge removes the changed buckets only after it has stored them as unjudged, so they are read first.
      const changed = readChangedBuckets(await storage.aggregates.list(shard, CHANGED_BUCKETS));
      const { extents } = readShardState(await storage.verdicts.read(shard, SHARD_STATE_KEY));
      return Math.max(
        (changed.at(-1)?.[1] ?? -Infinity) - monitor.stepMs,
        ...[...extents.values()].map(({ last }) => last),
      );
    }),
  );
  return Math.max(...newest) < 0 ? undefined : Math.max(...newest);
}
