import pLimit from "p-limit";
import type { Hubs } from "../events/hub.js";
import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { updateDocument } from "../storage/documents.js";
import { describeError } from "../telemetry/describe-error.js";
import type { Records } from "../telemetry/records.js";
import { bucketOf } from "../series/buckets.js";
import { readCoverage } from "../series/coverage.js";
import { detectionPlace, MAX_ALERT_AGE_MS } from "./detection-state.js";
import { createDetector } from "./detector.js";
import { readGroups } from "../aggregates/groups.js";
import { judgeShard } from "./judge-shard.js";
import { hashSettings } from "./plan-judging.js";
import { countedThrough } from "../aggregates/progress.js";
import { settleAll } from "../series/settle-all.js";
import { shardsOf } from "../series/shards.js";
import { createVerdictLog, type VerdictLog } from "./verdict-log.js";

const SHARDS_AT_ONCE = 4;

const closedAt = (monitor: Monitor, time: number): number =>
  Math.max(0, bucketOf(time - monitor.graceSeconds * 1000, monitor.stepMs));

async function judgeMonitor(
  context: RunContext,
  monitor: Monitor,
  counted: () => Promise<number>,
  verdicts: VerdictLog,
): Promise<void> {
  const { storage } = context;
  const now = context.now();
  const place = detectionPlace(storage, monitor);
  const settings = hashSettings(monitor);
  const before = await updateDocument(place, (state) =>
    state.settings === settings ? state : { ...state, settings, liveSince: now },
  );
  const justClosed = 2 * monitor.stepMs + (monitor.likesAgeMs ?? 0);
  const liveFrom = Math.max(
    before.liveSince - justClosed,
    (before.judgedThrough ?? 0) - Math.max(MAX_ALERT_AGE_MS, justClosed),
  );

  try {
    // A source's markers close its buckets. Pushed events have none, so the clock does, once they are all counted.
    const pushed = monitor.pollMs === undefined;
    const judgedThrough = closedAt(monitor, pushed ? Math.min(now, await counted()) : now);
    const closure = { coverage: await readCoverage(storage, monitor), closedThrough: pushed ? judgedThrough : 0 };
    const run = { monitor, closure, liveFrom, detector: createDetector(context, monitor), onJudged: verdicts.add };
    const shards = shardsOf(monitor, await readGroups(storage, monitor));
    const limit = pLimit(SHARDS_AT_ONCE);
    await settleAll([...shards.keys()].map((shard) => limit(() => judgeShard(context, run, shard))));

    const problem =
      judgedThrough < closedAt(monitor, now) ? "The aggregator is behind the hub, so the newest buckets wait." : null;
    await updateDocument(place, (state) => ({
      ...state,
      judgedThrough: Math.max(judgedThrough, state.judgedThrough ?? 0),
      lastRunAt: now,
      problem,
    }));
  } catch (error) {
    await updateDocument(place, (state) => ({ ...state, lastRunAt: now, problem: describeError(error) }));
    throw error;
  }
}

/** Judges every closed bucket that has no verdict yet, or whose window has changed. One monitor's fault stops no other. */
export async function judgeClosedBuckets(context: RunContext & { hubs: Hubs }): Promise<Records["detect"]> {
  const { monitors, log } = context;
  const now = context.now();
  const lastClose = Math.max(...monitors.map((monitor) => closedAt(monitor, now) + monitor.graceSeconds * 1000));
  let counted: Promise<number> | undefined;
  const record = { verdicts: 0, anomalies: 0, failedMonitors: 0 };

  await Promise.all(
    monitors.map(async (monitor) => {
      const verdicts = createVerdictLog();
      try {
        await judgeMonitor(
          context,
          monitor,
          () => (counted ??= countedThrough(context, context.hubs, lastClose)),
          verdicts,
        );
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
