import type { Monitor } from "../../monitors/monitor.js";
import { incidentId, type StoredIncident } from "../incident-rows.js";
import type { Incident } from "../incident.js";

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
export function beginIncident(monitor: Monitor, beginning: Beginning, start: number, attempt = 0): StoredIncident {
  const incident: Incident = {
    id: incidentId(monitor, beginning, start, attempt),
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

export function resolve(before: StoredIncident, end: number): IncidentUpdate {
  return { before, after: revise(before, { state: "resolved", end: iso(end) }, end) };
}

/** The row stays, so that the incident is not announced again should the verdict swing back. */
export function retract(before: StoredIncident): IncidentUpdate {
  const end = before.incident.end ?? iso(before.reach);
  return { before, after: revise(before, { state: "resolved", end, retracted: true }) };
}
