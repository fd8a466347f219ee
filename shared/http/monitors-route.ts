import { findUnfedMetrics } from "../aggregates/unfed-metrics.js";
import type { Monitor } from "../monitors/monitor.js";
import { detectionIntervalMs } from "../verdicts/detection-schedule.js";
import { detectionPlace } from "../verdicts/detection-state.js";
import type { Services } from "../app/services.js";
import { readSourceHealth, type SourceHealth } from "../sources/source-health.js";
import { readDocument } from "../storage/documents.js";
import type { Route } from "./route.js";

/** A timer may skip one tick, and a run takes its time. */
const TICKS_UNTIL_STALLED = 3;

export interface MonitorHealth {
  state: SourceHealth["state"] | "stalled";
  message: string | null;
  /** What works less well than it was set up to, a sentence each. */
  warnings: string[];
  /** Null when the events are pushed. */
  source: SourceHealth | null;
  detection: { lastRunAt: string | null; judgedThrough: string | null; problem: string | null };
}

const SHOWN = [
  "id",
  "title",
  "simulated",
  "source",
  "granularity",
  "customInterval",
  "stepMs",
  "window",
  "memory",
  "timeZone",
  "settleAfter",
  "resolveAfter",
  "sensitivity",
  "maxAnomalyRatio",
  "metrics",
] as const;

type Shown = Pick<Monitor, (typeof SHOWN)[number]>;

export interface MonitorSummary extends Shown {
  groupBy: string | null;
  detector: "built-in" | "remote";
  health: MonitorHealth;
}

const iso = (time: number | null): string | null => (time === null ? null : new Date(time).toISOString());

export async function readHealth(services: Services, monitor: Monitor): Promise<MonitorHealth> {
  const [source, state, unfed] = await Promise.all([
    readSourceHealth(services, monitor),
    readDocument(detectionPlace(services.storage, monitor)),
    findUnfedMetrics(services.storage, monitor),
  ]);
  const warnings = [...unfed.map(({ message }) => message), ...services.settings.warnings];
  const { lastRunAt, judgedThrough } = state;
  const overdue =
    lastRunAt !== null && services.now() - lastRunAt > TICKS_UNTIL_STALLED * detectionIntervalMs(services.monitors);
  const problem = overdue ? "The detection timer has stopped running." : state.problem;
  const parts = {
    warnings,
    source,
    detection: { lastRunAt: iso(lastRunAt), judgedThrough: iso(judgedThrough), problem },
  };
  if (source?.message) return { state: source.state, message: source.message, ...parts };
  if (problem !== null) return { state: "stalled", message: problem, ...parts };
  return { state: source?.state ?? (lastRunAt === null ? "starting" : "ok"), message: null, ...parts };
}

async function summarise(services: Services, monitor: Monitor): Promise<MonitorSummary> {
  return {
    ...(Object.fromEntries(SHOWN.map((key) => [key, monitor[key]])) as Shown),
    groupBy: monitor.groupBy ?? null,
    detector: monitor.detector ? "remote" : "built-in",
    health: await readHealth(services, monitor),
  };
}

export const monitorsRoute: Route = async (services) => ({
  jsonBody: { monitors: await Promise.all(services.monitors.map((monitor) => summarise(services, monitor))) },
});
