import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { readOpen, scanPast } from "./incident-rows.js";
import type { Incident } from "./incident.js";
import { readLedger, snoozedUntil } from "./ledger.js";

export interface IncidentQuery {
  group?: string;
  state?: Incident["state"];
  /** Keeps the incidents that overlap the time from `from` up to `to`, in epoch milliseconds. */
  from?: number;
  to?: number;
  limit: number;
}

type Reading = Pick<RunContext, "storage" | "now">;

const startOf = ({ start }: Incident): number => Date.parse(start);

const byUrgency = (a: Incident, b: Incident): number =>
  Number(b.state === "open") - Number(a.state === "open") ||
  startOf(b) - startOf(a) ||
  b.severity - a.severity ||
  (a.id < b.id ? -1 : 1);

async function listOfMonitor({ storage, now }: Reading, monitor: Monitor, query: IncidentQuery): Promise<Incident[]> {
  const { group, state, from = 0, to = Infinity, limit } = query;
  const matches = (incident: Incident): boolean =>
    !incident.retracted &&
    (group === undefined || incident.group === group) &&
    startOf(incident) < to &&
    (incident.end === null || Date.parse(incident.end) > from);

  const [ledger, open] = await Promise.all([
    readLedger(storage, monitor),
    state === "resolved" ? [] : readOpen(storage, monitor),
  ]);
  const found = open.map(({ incident }) => incident).filter(matches);
  if (state !== "open" && found.length < limit) {
    // An incident that resolves between the two reads is in both.
    const openIds = new Set(found.map(({ id }) => id));
    let oldestKept: number | undefined;
    for await (const { incident, reach } of scanPast(storage, monitor, from)) {
      // Every incident starts before its reach, so none of the rest can be newer than those found.
      if (reach <= (oldestKept ?? -Infinity)) break;
      if (!matches(incident) || openIds.has(incident.id)) continue;
      if (found.push(incident) % limit === 0) oldestKept = startOf(found.sort(byUrgency)[limit - 1]!);
    }
  }
  return found.map((incident) => ({ ...incident, snoozedUntil: snoozedUntil(ledger, incident, now()) }));
}

/** Open incidents first, and then the latest start first. */
export async function listIncidents(
  context: Reading,
  monitors: readonly Monitor[],
  query: IncidentQuery,
): Promise<Incident[]> {
  const lists = await Promise.all(monitors.map((monitor) => listOfMonitor(context, monitor, query)));
  return lists.flat().sort(byUrgency).slice(0, query.limit);
}
