import type { Monitor } from "../../monitors/monitor.js";
import type { Storage } from "../../storage/table.js";
import type { ShardState } from "../../verdicts/shard-state.js";
import { incidentId, type StoredIncident } from "../incident-rows.js";
import { endingOf } from "../endings.js";
import type { Incident, Resolution } from "../incident.js";

/** What one run knows of a monitor when it brings the incidents up to date. */
export interface Tracking {
  storage: Storage;
  monitor: Monitor;
  shards: ReadonlyMap<string, ShardState>;
  open: readonly StoredIncident[];
  /** The ledger's. */
  revision: number;
  now: number;
}

/** What an incident should be now, beside what is stored of it. The two may be equal. */
export interface IncidentUpdate {
  before?: StoredIncident;
  after: StoredIncident;
  /** A live verdict bears on it, so it is worth announcing even if it is already over. */
  timely?: boolean;
}

export const iso = (time: number): string => new Date(time).toISOString();

type Beginning = Pick<Incident, "kind" | "metric" | "group" | "history">;

/** An open incident, yet to be explained. */
export function beginIncident(monitor: Monitor, beginning: Beginning, start: number, revision = 0): StoredIncident {
  const incident: Incident = {
    id: incidentId(monitor, beginning, start, revision),
    monitor: monitor.id,
    ...beginning,
    state: "open",
    resolution: null,
    ending: null,
    start: iso(start),
    end: null,
    peak: null,
    severity: 1,
    summary: "",
    reasons: { metrics: [], terms: [], posts: [] },
    simulated: monitor.simulated,
    retracted: false,
    acknowledgedAt: null,
    snoozedUntil: null,
  };
  return { incident, reach: start + 1, told: {}, muted: false };
}

export function revise(stored: StoredIncident, fields: Partial<Incident>, reach = 0): StoredIncident {
  return { ...stored, incident: { ...stored.incident, ...fields }, reach: Math.max(stored.reach, reach) };
}

/** `describe` is given how long the incident lasted. */
export function endIncident(
  before: StoredIncident,
  resolution: Resolution,
  time: number,
  describe: (lastedMs: number) => string,
): IncidentUpdate {
  const start = Date.parse(before.incident.start);
  const end = Math.max(start, time);
  const fields = { state: "resolved", resolution, ending: describe(end - start), end: iso(end) } as const;
  return { before, after: revise(before, fields, end) };
}

/** Ends an incident that nothing watches any more. */
export function abandon(before: StoredIncident, now: number): IncidentUpdate {
  return endIncident(before, "monitor-changed", now, endingOf.monitorChanged);
}
