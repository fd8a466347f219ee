import { pruneAlerts } from "../alerts/prune-alerts.js";
import { DAY_MS } from "../detection/durations.js";
import { pruneDeadLetters } from "../events/dead-letters.js";
import { bucketOf } from "../series/buckets.js";
import { keptFrom } from "../aggregates/kept-from.js";
import { pruneSeries } from "../verdicts/prune-series.js";
import type { Records } from "../telemetry/records.js";
import type { Services } from "./services.js";

/** Pruning stays this far behind what the aggregator accepts, so that the two never meet in one bucket. */
const MARGIN_MS = 3_600_000;

/** Removes what is older than the retention setting. */
export async function pruneOldRows(services: Services): Promise<Records["prune"]> {
  const { monitors, settings, storage, now, log } = services;
  if (settings.retentionDays === undefined) return { rows: 0 };
  let rows = await pruneDeadLetters(storage, now() - settings.retentionDays * DAY_MS);
  for (const monitor of monitors) {
    const before = bucketOf(keptFrom(services, monitor) - MARGIN_MS, monitor.stepMs);
    if (before > 0)
      rows += (await pruneSeries(services, monitor, before)) + (await pruneAlerts(services, monitor, before));
  }
  if (rows > 0) log.info(`Removed ${rows} rows that were older than ${settings.retentionDays} days.`);
  return { rows };
}
