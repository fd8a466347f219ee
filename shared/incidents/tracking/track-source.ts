import type { Monitor } from "../../monitors/monitor.js";
import type { RunContext } from "../../series/run-context.js";
import { readSourceHealth } from "../../sources/source-health.js";
import type { StoredIncident } from "../incident-rows.js";
import { summariseSource } from "../wording.js";
import { beginIncident, resolve, revise, type IncidentUpdate } from "./incident-update.js";

/** Two of X's 15-minute rate-limit windows: shorter trouble passes by itself, and the source catches up. */
const LONG_MS = 30 * 60_000;

/** Finds whether the monitor's source has been down, or out of budget, for long. */
export async function trackSource(
  context: RunContext,
  monitor: Monitor,
  before: StoredIncident | undefined,
): Promise<IncidentUpdate[]> {
  const health = await readSourceHealth(context, monitor);
  const now = context.now();
  if (!health?.troubleSince) {
    if (before === undefined) return [];
    const recovered = health?.lastSuccessAt ? Date.parse(health.lastSuccessAt) : now;
    return [resolve(before, Math.max(recovered, Date.parse(before.incident.start)))];
  }

  // A source that recovers and fails again between two runs is still the same trouble.
  const start = Date.parse(before?.incident.start ?? health.troubleSince);
  if (before === undefined && now - start < Math.max(LONG_MS, 2 * monitor.pollMs!)) return [];
  const stored = before ?? beginIncident(monitor, { kind: "source", metric: null, group: null, history: false }, start);
  return [{ before, after: revise(stored, { summary: summariseSource(monitor, health, start) }) }];
}
