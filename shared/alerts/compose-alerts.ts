import { digest } from "../incidents/incident-rows.js";
import type { OpenLedger } from "../incidents/ledger.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import { groupInto } from "../series/group-into.js";
import type { RunContext } from "../series/run-context.js";
import { removeRows } from "../storage/rows.js";
import { createAlert, intoMessages, type AlertEvent, type Thread } from "./alert.js";
import { chooseDestinations, type Destination } from "./destinations/choose-destinations.js";
import { renderAlert } from "./destinations/render-alert.js";
import { DUE_ALERTS, readDueAlerts, type DueAlert } from "./due-alerts.js";
import { messageRows, type Message } from "./outbox.js";

/** A row holds the due alerts of up to 98 incidents. The ids of this many rows fit in one transaction's messages. */
const ROWS_AT_ONCE = 60;

function threadsOf(dueAlerts: readonly DueAlert[], destination: string, event: AlertEvent): Thread[] {
  const all = dueAlerts
    .toSorted((a, b) => b.incident.severity - a.incident.severity)
    .flatMap(({ threads }) => threads[destination] ?? []);
  return [...groupInto(all, ({ key }) => key).values()].map((same) => ({
    ...same[0]!,
    cleared: event === "incident.resolved" && same.some(({ cleared }) => cleared),
  }));
}

/** The messages were settled with their threads, from the whole run. The earliest comes first. */
function intoOpenings(dueAlerts: readonly DueAlert[], destination: string): DueAlert[][] {
  return [...groupInto(intoMessages(dueAlerts).flat(), ({ threads }) => threads[destination]?.key).values()];
}

function compose(context: RunContext, monitor: Monitor, { key, type }: Destination, dueAlerts: DueAlert[]): Message[] {
  const opens = (due: DueAlert): boolean => due.opened.includes(key);
  const endings = dueAlerts.filter((due) => due.resolved.includes(key));
  // What has ended comes before what has begun, but no ending comes before its own opening.
  const phases: [AlertEvent, DueAlert[][]][] = [
    ["incident.resolved", intoMessages(endings.filter((due) => !opens(due)))],
    ["incident.opened", intoOpenings(dueAlerts.filter(opens), key)],
    ["incident.resolved", intoMessages(endings.filter(opens))],
  ];
  return phases.flatMap(([event, messages]) =>
    messages.flatMap((message) => {
      const incidents = message.map(({ incident }) => incident);
      const incidentIds = incidents.map(({ id }) => id).sort();
      const threads = threadsOf(message, key, event);
      const id = digest([key, event, incidentIds, threads.map((thread) => thread.key)], 32);
      const alert = createAlert(monitor, {
        ...{ id, event, incidents, now: context.now(), publicUrl: context.settings.publicUrl },
        threads: threads.length > 0 ? threads : undefined,
        reopened: message.every(({ reopened }) => reopened.includes(key)),
      });
      return { id, destination: key, incidentIds, body: renderAlert(type, alert) };
    }),
  );
}

/** Turns a monitor's due alerts into stored messages, each once. */
export async function composeAlerts(context: RunContext, monitor: Monitor, ledger: OpenLedger): Promise<void> {
  const { storage, settings } = context;
  // A replay has no destinations, and must not use up what a live run on the same storage left.
  if (settings.local === "replay") return;
  for (let more = true; more;) {
    const rows = await storage.alerts.list(storageKey(monitor), { ...DUE_ALERTS, limit: ROWS_AT_ONCE });
    const uncomposed = rows.filter(({ key }) => key > ledger.value.composedThrough);
    if (uncomposed.length > 0) {
      const dueAlerts = uncomposed.flatMap(readDueAlerts);
      const messages = chooseDestinations(settings, monitor).flatMap((to) => compose(context, monitor, to, dueAlerts));
      await ledger.commit(messageRows(ledger.value, context.now(), messages), {
        composedThrough: uncomposed.at(-1)!.key,
      });
    }
    await removeRows(storage.alerts, storageKey(monitor), rows);
    more = rows.length === ROWS_AT_ONCE;
  }
}
