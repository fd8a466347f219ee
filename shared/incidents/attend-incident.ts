// What people do to an incident. Both functions resolve to undefined when there is no such incident.
import type { RunContext } from "../series/run-context.js";
import { findIncident, incidentChanges, parseIncidentId, type StoredIncident } from "./incident-rows.js";
import type { Incident } from "./incident.js";
import { snoozedUntil, snoozeKey, withLedger, type OpenLedger } from "./ledger.js";
import { formerMonitors } from "./monitors-in-use.js";

async function attend(
  context: RunContext,
  id: string,
  change: (stored: StoredIncident, ledger: OpenLedger) => Promise<Incident>,
): Promise<Incident | undefined> {
  const candidates = [...context.monitors, ...(await formerMonitors(context))];
  for (const monitor of candidates.filter((each) => each.id === parseIncidentId(id)?.monitor)) {
    const attended = await withLedger(context, monitor, async (ledger) => {
      const stored = await findIncident(context.storage, monitor, id);
      if (stored === undefined) return undefined;
      const incident = await change(stored, ledger);
      return { ...incident, snoozedUntil: snoozedUntil(ledger.value, incident, context.now()) };
    });
    if (attended) return attended;
  }
  return undefined;
}

/** The first acknowledgement stands. */
export function acknowledgeIncident(context: RunContext, id: string): Promise<Incident | undefined> {
  return attend(context, id, async (stored, ledger) => {
    if (stored.incident.acknowledgedAt !== null) return stored.incident;
    const incident = { ...stored.incident, acknowledgedAt: new Date(context.now()).toISOString() };
    await ledger.commit(incidentChanges(stored, { ...stored, incident }));
    return incident;
  });
}

/** Holds back the openings of the incident's series for some minutes from now. Zero ends a snooze. */
export function snoozeIncident(context: RunContext, id: string, minutes: number): Promise<Incident | undefined> {
  return attend(context, id, async ({ incident }, ledger) => {
    const now = context.now();
    const all = { ...ledger.value.snoozes, [snoozeKey(incident)]: now + minutes * 60_000 };
    await ledger.commit([], { snoozes: Object.fromEntries(Object.entries(all).filter(([, until]) => until > now)) });
    return incident;
  });
}
