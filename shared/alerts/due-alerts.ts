// A due alert is the decision to tell destinations of an incident. It is stored in one transaction with the incident.
// A thousand incidents take many transactions, so messages are made afterwards, from all the due alerts together.
import { pack } from "../storage/pack.js";
import { withPrefix, type Change } from "../storage/table.js";
import type { Destination } from "./destinations/choose-destinations.js";
import type { StoredIncident } from "../incidents/incident-rows.js";
import type { Incident } from "../incidents/incident.js";
import { nextRevisionKey, type Ledger } from "../incidents/ledger.js";
import type { IncidentUpdate } from "../incidents/tracking/incident-update.js";

export const DUE_ALERTS = withPrefix("notices_");

export interface DueAlert {
  incident: Incident;
  /** The keys of the destinations that are to hear of its opening, and of its resolution. */
  opened: string[];
  resolved: string[];
}

export function dueAlertsRow(ledger: Ledger, dueAlerts: DueAlert[]): Change {
  return { key: `${DUE_ALERTS.from}${nextRevisionKey(ledger)}`, body: pack(dueAlerts) };
}

/** Each destination hears of an incident at most twice, and of its resolution only if it heard of its opening. */
export function decideAlert(
  { before, after, timely }: IncidentUpdate,
  destinations: readonly Destination[],
  snoozed: boolean,
): { after: StoredIncident; due?: DueAlert } {
  const { incident } = after;
  const isOpen = incident.state === "open";
  const wasOpen = before?.incident.state === "open";
  const muted = !isOpen && (after.muted || (snoozed && (wasOpen || before === undefined)));
  const isNews = !incident.history && !incident.retracted && !snoozed && !muted && (isOpen || wasOpen || timely);

  const told = { ...after.told };
  const due: DueAlert = { incident, opened: [], resolved: [] };
  for (const { key, minSeverity } of destinations) {
    if (told[key] === undefined && isNews && incident.severity >= minSeverity) {
      told[key] = "opened";
      due.opened.push(key);
    }
    if (told[key] === "opened" && !isOpen) {
      told[key] = "resolved";
      due.resolved.push(key);
    }
  }
  return { after: { ...after, told, muted }, due: due.opened[0] || due.resolved[0] ? due : undefined };
}
