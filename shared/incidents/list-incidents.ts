import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { scanOpen, scanPast } from "./incident-rows.js";
import type { Incident, Resolution } from "./incident.js";
import { readLedger, snoozedUntil } from "./ledger.js";

export interface IncidentQuery {
  group?: string;
  state?: Incident["state"];
  resolution?: Resolution;
  /** Keeps the incidents that overlap the time from `from` up to `to`, in epoch milliseconds. */
  from?: number;
  to?: number;
  limit: number;
}

type Reading = Pick<RunContext, "storage" | "now">;

// ISO times sort as text.
const byUrgency = (a: Incident, b: Incident): number =>
  Number(b.state === "open") - Number(a.state === "open") ||
  Number(b.start > a.start) - Number(b.start < a.start) ||
  b.severity - a.severity ||
  (a.id < b.id ? -1 : 1);

/** Open incidents first, and then the latest start first. */
export function mostUrgent(incidents: Incident[], limit: number): Incident[] {
  return incidents.sort(byUrgency).slice(0, limit);
}

/** It holds at most twice the limit in memory, however many incidents it has to look at. */
async function listOfMonitor({ storage, now }: Reading, monitor: Monitor, query: IncidentQuery): Promise<Incident[]> {
  const { group, state, resolution, from = 0, to = Infinity, limit } = query;
  let found: Incident[] = [];
  /** Once there are enough, the start of the last that is kept. */
  let oldestKept = -Infinity;

  function consider(incident: Incident): void {
    const matches =
      !incident.retracted &&
      (group === undefined || incident.group === group) &&
      (resolution === undefined || incident.resolution === resolution) &&
      Date.parse(incident.start) < to &&
      (incident.end === null || Date.parse(incident.end) > from);
    if (!matches || found.push(incident) % limit !== 0) return;
    found = mostUrgent(found, limit);
    oldestKept = Date.parse(found.at(-1)!.start);
  }

  const ledger = await readLedger(storage, monitor);
  if (state !== "resolved") for await (const { incident } of scanOpen(storage, monitor)) consider(incident);
  if (state !== "open" && found.length < limit) {
    // An incident that resolves between the two reads is in both.
    const openIds = new Set(found.map(({ id }) => id));
    for await (const { incident, reach } of scanPast(storage, monitor, from)) {
      // Every incident starts before its reach, so none of the rest can be newer than those found.
      if (reach <= oldestKept) break;
      if (!openIds.has(incident.id)) consider(incident);
    }
  }
  return found.map((incident) => ({ ...incident, snoozedUntil: snoozedUntil(ledger, incident, now()) }));
}

export async function listIncidents(
  context: Reading,
  monitors: readonly Monitor[],
  query: IncidentQuery,
): Promise<Incident[]> {
  const lists = await Promise.all(monitors.map((monitor) => listOfMonitor(context, monitor, query)));
  return mostUrgent(lists.flat(), query.limit);
}
