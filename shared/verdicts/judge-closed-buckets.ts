import pLimit from "p-limit";
import { readGroups } from "../aggregates/groups.js";
import { countedThrough } from "../aggregates/progress.js";
import { MINUTE_MS } from "../detection/durations.js";
import type { Hubs } from "../events/hub.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import { readCoverage } from "../series/coverage.js";
import type { RunContext } from "../series/run-context.js";
import { settleAll } from "../series/settle-all.js";
import { shardsOf } from "../series/shards.js";
import { updateDocument } from "../storage/documents.js";
import { describeError } from "../telemetry/describe-error.js";
import type { Records } from "../telemetry/records.js";
import { detectionPlace, MAX_ALERT_AGE_MS, type DetectionState } from "./detection-state.js";
import { builtInDetector } from "./detector.js";
import { warnsEarly } from "./early-warning.js";
import { judgeShard } from "./judge-shard.js";
import { hashSettings } from "./plan-judging.js";
import { remoteDetector } from "./remote/detector.js";
import { createVerdictLog, type VerdictLog } from "./verdict-log.js";

/** Each series holds its memory while it is judged, so large shards go one at a time. */
const SHARDS_AT_ONCE = 4;
const SERIES_AT_ONCE = 1000;
/** The aggregator is behind when an event has waited this long. */
const BEHIND_MS = 2 * MINUTE_MS;

interface Run {
  /** The time that closes pushed buckets. */
  closingTime: number;
  /** The time before which every message on the hubs has been counted. */
  counted: Promise<number>;
}

const closedAt = (monitor: Monitor, time: number): number =>
  Math.max(0, bucketOf(time - monitor.graceSeconds * 1000, monitor.stepMs));

/** Resolves to the end of the last bucket that has closed. */
async function judgeShards(
  context: RunContext,
  monitor: Monitor,
  { closingTime, counted }: Run,
  state: DetectionState,
  verdicts: VerdictLog,
): Promise<number> {
  const { storage, settings, now } = context;
  const { stepMs, metrics, detector } = monitor;
  // A source's markers close its buckets. Pushed events have none, so the clock does, once they are all counted.
  const pushed = monitor.pollMs === undefined;
  const closed = closedAt(monitor, pushed ? Math.min(closingTime, await counted) : now());
  const judgedThrough = Math.max(closed, state.judgedThrough ?? 0);
  const justClosed = 2 * stepMs + (monitor.likesAgeMs ?? 0);
  const run = {
    monitor,
    detector: detector ? remoteDetector(context, monitor, detector) : builtInDetector(monitor),
    closure: { coverage: await readCoverage(storage, monitor), closedThrough: pushed ? judgedThrough : 0 },
    warnBefore: settings.local === "replay" ? 0 : judgedThrough + (warnsEarly(monitor) ? stepMs : 0),
    liveSince: state.liveSince,
    liveFrom: Math.max(
      state.liveSince - justClosed,
      (state.judgedThrough ?? 0) - Math.max(MAX_ALERT_AGE_MS, justClosed),
    ),
    onJudged: verdicts.add,
  };
  const shards = [...shardsOf(monitor, await readGroups(storage, monitor))];
  const largest = Math.max(1, ...shards.map(([, groups]) => groups.length * metrics.length));
  const limit = pLimit(Math.min(SHARDS_AT_ONCE, Math.ceil(SERIES_AT_ONCE / largest)));
  await settleAll(shards.map(([shard, groups]) => limit(() => judgeShard(context, run, shard, groups.length))));
  return judgedThrough;
}

async function judgeMonitor(context: RunContext, monitor: Monitor, run: Run, verdicts: VerdictLog): Promise<void> {
  const now = context.now();
  const place = detectionPlace(context.storage, monitor);
  const settings = hashSettings(monitor);
  const before = await updateDocument(place, (state) =>
    state.settings === settings ? state : { ...state, settings, liveSince: now },
  );
  const record = (problem: string | null, judgedThrough: number | null): Promise<unknown> =>
    updateDocument(place, (state) => ({
      ...state,
      judgedThrough: judgedThrough === null ? state.judgedThrough : Math.max(judgedThrough, state.judgedThrough ?? 0),
      lastRunAt: now,
      problem,
      stalledSince: problem === null ? undefined : (state.stalledSince ?? now),
    }));

  try {
    const judgedThrough = await judgeShards(context, monitor, run, before, verdicts);
    const isLate = monitor.pollMs === undefined && judgedThrough < closedAt(monitor, run.closingTime);
    const problem = await run.counted.then(
      (counted) =>
        isLate || counted < now - BEHIND_MS ? "The aggregator is behind the hub, so the newest buckets wait." : null,
      (error: unknown) => `The hub could not be asked how far the aggregator is. ${describeError(error)}`,
    );
    await record(problem, judgedThrough);
  } catch (error) {
    await record(describeError(error), null);
    throw error;
  }
}

/**
 * Judges every closed bucket that has no verdict yet, or whose past has changed, and warns early of the others. One
 * monitor's fault stops no other. A pushed bucket is left open for `leaveMs` longer than its grace period.
 */
export async function judgeClosedBuckets(
  context: RunContext & { hubs: Hubs },
  leaveMs = 0,
): Promise<Records["detect"]> {
  const { monitors, hubs, log } = context;
  const closingTime = context.now() - leaveMs;
  const pushed = monitors.filter(({ pollMs }) => pollMs === undefined);
  const lastClose = Math.max(
    0,
    ...pushed.map((monitor) => closedAt(monitor, closingTime) + monitor.graceSeconds * 1000),
  );
  const run = { closingTime, counted: countedThrough(context, hubs, lastClose) };
  // Each monitor reports this failure when it gets that far.
  run.counted.catch(() => {});
  const record = { verdicts: 0, anomalies: 0, failedMonitors: 0 };

  await Promise.all(
    monitors.map(async (monitor) => {
      const verdicts = createVerdictLog();
      try {
        await judgeMonitor(context, monitor, run, verdicts);
      } catch (error) {
        record.failedMonitors++;
        log.error(`${monitor.id}: some buckets are left for the next run to judge. ${describeError(error)}`);
      }
      const { points, anomalies } = verdicts.write(log, monitor);
      record.verdicts += points;
      record.anomalies += anomalies;
    }),
  );
  return record;
}
