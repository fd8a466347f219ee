// A due alert is the decision to tell destinations of an incident. It is stored in one transaction with the incident.
// A thousand incidents take many transactions, so messages are made afterwards, from all the due alerts together.
import { restoreIncident, slimIncident } from "../incidents/incident-rows.js";
import type { Incident } from "../incidents/incident.js";
import { nextRevisionKey, type Ledger } from "../incidents/ledger.js";
import type { IncidentUpdate } from "../incidents/tracking/incident-update.js";
import { pack, unpack } from "../storage/pack.js";
import { withPrefix, type Change, type Row } from "../storage/table.js";
import type { Thread } from "./alert.js";
import type { Destination } from "./destinations/choose-destinations.js";

export const DUE_ALERTS = withPrefix("notices_");

export interface DueAlert {
  incident: Incident;
  /** The keys of the destinations that are to hear of its opening, and of its end. */
  opened: string[];
  resolved: string[];
  /** Those of `opened` that have heard it end before. */
  reopened: string[];
  /** By destination. An opening that was told in format 1 has none. */
  threads: Record<string, Thread>;
}

export function dueAlertsRow(ledger: Ledger, dueAlerts: DueAlert[]): Change {
  const body = pack(dueAlerts.map((due) => ({ ...due, incident: slimIncident(due.incident) })));
  return { key: `${DUE_ALERTS.from}${nextRevisionKey(ledger)}`, body };
}

export function readDueAlerts({ body }: Row): DueAlert[] {
  return unpack<(Partial<DueAlert> & Pick<DueAlert, "incident" | "opened" | "resolved">)[]>(body).map((due) => ({
    reopened: [],
    threads: {},
    ...due,
    incident: restoreIncident(due.incident),
  }));
}

export interface Decision extends IncidentUpdate {
  due?: DueAlert;
}

/** A destination hears an incident open and end by turns. Once it has heard it open, it misses no turn. */
export function decideAlert(
  { before, after, timely = false }: IncidentUpdate,
  destinations: readonly Destination[],
  snoozed: boolean,
): Decision {
  const { incident } = after;
  const isOpen = incident.state === "open";
  const wasOpen = before?.incident.state === "open";
  const endsInSnooze = snoozed && !isOpen && (wasOpen || before === undefined);
  const muted = endsInSnooze || (after.muted && !(timely && (isOpen || wasOpen)));
  const stands = !incident.history && incident.resolution !== "withdrawn" && incident.resolution !== "monitor-changed";
  const isNews = stands && !snoozed && !muted && (isOpen || wasOpen || timely);
  const isBack = isOpen || before?.incident.resolution === "withdrawn";

  const hearing = (isNews ? destinations : []).filter(({ key, minSeverity }) =>
    after.told[key] === undefined ? incident.severity >= minSeverity : after.told[key] === "resolved" && isBack,
  );
  const opened = hearing.map(({ key }) => key);
  const told = { ...after.told };
  for (const key of opened) told[key] = "opened";
  // Not only this run's destinations: a replay has none, and leaves the endings that it causes to the next live run.
  const resolved = isOpen ? [] : Object.keys(told).filter((key) => told[key] === "opened");
  for (const key of resolved) told[key] = "resolved";

  const due = { incident, opened, resolved, reopened: opened.filter((key) => after.told[key]), threads: {} };
  return { before, after: { ...after, told, muted }, due: opened.length + resolved.length > 0 ? due : undefined };
}
