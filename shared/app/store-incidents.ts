import type { Monitor } from "../monitors/monitor.js";
import type { Services } from "./services.js";
import { intoTransactions } from "../storage/limits.js";
import type { Change } from "../storage/table.js";
import type { Destination } from "../alerts/destinations/choose-destinations.js";
import { incidentChanges } from "../incidents/incident-rows.js";
import type { Incident } from "../incidents/incident.js";
import { snoozedUntil, type OpenLedger } from "../incidents/ledger.js";
import { decideAlert, dueAlertsRow, type DueAlert } from "../alerts/due-alerts.js";
import type { IncidentUpdate } from "../incidents/tracking/incident-update.js";

/** The ledger and the due alerts. */
const SPARE_ROWS = 2;
/** This many incidents of one series, at two rows each, are sure to share a transaction. */
const KEPT_TOGETHER = 40;

interface Write {
  incident: Incident;
  /** It has opened or resolved, and is not history. */
  isEvent: boolean;
  changes: Change[];
  due?: DueAlert;
}

/** Stores the incidents that have changed, each with its due alert. `updates` has one list for each series. */
export async function storeIncidents(
  { log, now }: Services,
  monitor: Monitor,
  ledger: OpenLedger,
  destinations: readonly Destination[],
  updates: readonly IncidentUpdate[][],
): Promise<void> {
  function toWrite(update: IncidentUpdate): Write[] {
    const { before } = update;
    const snoozed = snoozedUntil(ledger.value, update.after.incident, now()) !== null;
    const { after, due } = decideAlert(update, destinations, snoozed);
    if (JSON.stringify(before) === JSON.stringify(after)) return [];
    const { incident } = after;
    const isEvent = !incident.history && (before?.incident.state !== incident.state || before.incident.history);
    return [{ incident, isEvent, due, changes: incidentChanges(before, after) }];
  }

  const units = updates.flatMap((ofSeries) => {
    const writes = ofSeries.flatMap(toWrite);
    return Array.from({ length: Math.ceil(writes.length / KEPT_TOGETHER) }, (_, index) =>
      writes.slice(index * KEPT_TOGETHER, (index + 1) * KEPT_TOGETHER),
    );
  });
  const changesOf = (writes: Write[]): Change[] => writes.flatMap(({ changes }) => changes);

  for (const transaction of intoTransactions(units, changesOf, SPARE_ROWS)) {
    const writes = transaction.flat();
    const dueAlerts = writes.flatMap(({ due }) => due ?? []);
    await ledger.commit([
      ...changesOf(writes),
      ...(dueAlerts.length > 0 ? [dueAlertsRow(ledger.value, dueAlerts)] : []),
    ]);
    for (const { incident } of writes.filter(({ isEvent }) => isEvent)) {
      const { id, kind, state, severity } = incident;
      log.record("incident", { monitor: monitor.id, incident: id, kind, state, severity });
    }
  }
}
