// A notice is the decision to tell destinations of an incident. It is stored in one transaction with the incident.
// A thousand incidents take many transactions, so messages are made afterwards, from all the notices together.
import { pack } from "../storage/pack.js";
import { withPrefix, type Change } from "../storage/table.js";
import type { Destination } from "./destinations/choose-destinations.js";
import type { StoredIncident } from "../incidents/incident-rows.js";
import type { Incident } from "../incidents/incident.js";
import { nextRevisionKey, type Ledger } from "../incidents/ledger.js";
import type { Finding } from "../incidents/tracking/incident-update.js";

export const NOTICES = withPrefix("notices_");

export interface Notice {
  incident: Incident;
  /** The keys of the destinations that are to hear of its opening, and of its resolution. */
  opened: string[];
  resolved: string[];
}

export function noticesRow(ledger: Ledger, notices: Notice[]): Change {
  return { key: `${NOTICES.from}${nextRevisionKey(ledger)}`, body: pack(notices) };
}

/** Each destination hears of an incident at most twice, and of its resolution only if it heard of its opening. */
export function decideNotice(
  { before, after, timely }: Finding,
  destinations: readonly Destination[],
  snoozed: boolean,
): { after: StoredIncident; notice?: Notice } {
  const { incident } = after;
  const isOpen = incident.state === "open";
  const wasOpen = before?.incident.state === "open";
  const muted = !isOpen && (after.muted || (snoozed && (wasOpen || before === undefined)));
  const isNews = !incident.history && !incident.retracted && !snoozed && !muted && (isOpen || wasOpen || timely);

  const told = { ...after.told };
  const notice: Notice = { incident, opened: [], resolved: [] };
  for (const { key, minSeverity } of destinations) {
    if (told[key] === undefined && isNews && incident.severity >= minSeverity) {
      told[key] = "opened";
      notice.opened.push(key);
    }
    if (told[key] === "opened" && !isOpen) {
      told[key] = "resolved";
      notice.resolved.push(key);
    }
  }
  return { after: { ...after, told, muted }, notice: notice.opened[0] || notice.resolved[0] ? notice : undefined };
}
