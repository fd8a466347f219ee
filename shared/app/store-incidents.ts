import { isDeepStrictEqual } from "node:util";
import { assignThreads } from "../alerts/assign-threads.js";
import type { Destination } from "../alerts/destinations/choose-destinations.js";
import { decideAlert, dueAlertsRow, type Decision } from "../alerts/due-alerts.js";
import { incidentChanges } from "../incidents/incident-rows.js";
import { snoozedUntil, type OpenLedger } from "../incidents/ledger.js";
import type { IncidentUpdate, Tracking } from "../incidents/tracking/incident-update.js";
import type { RunContext } from "../series/run-context.js";
import { fitsRow, intoTransactions } from "../storage/limits.js";
import type { Change } from "../storage/table.js";

/** The ledger and the due alerts. */
const SPARE_ROWS = 2;
/** This many incidents of one series, at two rows each, are sure to share a transaction. */
const KEPT_TOGETHER = 40;
/** Packed rows wait in memory for no more series than this. */
const SERIES_AT_ONCE = 980;

const inChunks = <Item>(items: readonly Item[], size: number): Item[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, index) => items.slice(index * size, (index + 1) * size));

type Write = Decision & { changes: Change[] };

const changesOf = (writes: readonly Write[]): Change[] => writes.flatMap(({ changes }) => changes);

/** It has opened or ended, and is not history. */
const isEvent = ({ before, after: { incident } }: Decision): boolean =>
  !incident.history && (before?.incident.state !== incident.state || before.incident.history);

/** Stores the incidents that have changed, each with its due alert. `updates` has one list for each series. */
export async function storeIncidents(
  { log, now }: RunContext,
  { monitor, open }: Pick<Tracking, "monitor" | "open">,
  ledger: OpenLedger,
  destinations: readonly Destination[],
  updates: readonly IncidentUpdate[][],
): Promise<void> {
  const decide = (update: IncidentUpdate): Decision =>
    decideAlert(update, destinations, snoozedUntil(ledger.value, update.after.incident, now()) !== null);
  const hasChanged = ({ before, after }: Decision): boolean =>
    before?.reach !== after.reach || !isDeepStrictEqual(before, after);
  const decisions = updates.map((ofSeries) => ofSeries.map(decide).filter(hasChanged));
  const heldThreads = assignThreads(monitor, ledger.value, open, decisions.flat());

  async function commit(writes: readonly Write[]): Promise<void> {
    const dueAlerts = writes.flatMap(({ due }) => due ?? []);
    const dueRows = dueAlerts.length > 0 ? [dueAlertsRow(ledger.value, dueAlerts)] : [];
    // Only the very longest names can make a transaction's due alerts outgrow their row.
    if (writes.length > 1 && !dueRows.every(fitsRow)) {
      await commit(writes.slice(0, writes.length >> 1));
      return commit(writes.slice(writes.length >> 1));
    }
    await ledger.commit([...changesOf(writes), ...dueRows], { heldThreads });
    for (const { after } of writes.filter(isEvent)) {
      const { id, kind, state, severity } = after.incident;
      log.record("incident", { monitor: monitor.id, incident: id, kind, state, severity });
    }
  }

  for (const some of inChunks(
    decisions.filter(({ length }) => length > 0),
    SERIES_AT_ONCE,
  )) {
    const units = some.flatMap((ofSeries) => {
      const writes = ofSeries.map((each) => ({ ...each, changes: incidentChanges(each.before, each.after) }));
      return inChunks(writes, KEPT_TOGETHER);
    });
    for (const transaction of intoTransactions(units, changesOf, SPARE_ROWS)) await commit(transaction.flat());
  }
}
