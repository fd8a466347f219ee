import { storageKey, type Monitor } from "../monitors/monitor.js";
import { groupInto } from "../series/group-into.js";
import type { RunContext } from "../series/run-context.js";
import { unpack } from "../storage/pack.js";
import { removeRows } from "../storage/rows.js";
import { createAlert, storyOf, type AlertEvent } from "./alert.js";
import { chooseDestinations, type Destination } from "./destinations/choose-destinations.js";
import { renderAlert } from "./destinations/render-alert.js";
import { digest } from "../incidents/incident-rows.js";
import type { Incident } from "../incidents/incident.js";
import type { OpenLedger } from "../incidents/ledger.js";
import { DUE_ALERTS, type DueAlert } from "./due-alerts.js";
import { messageRows, type Message } from "./outbox.js";

/** More messages of one kind than this become one summary. */
const MOST_MESSAGES = 3;
/** A row holds the due alerts of 49 incidents or more. The ids of this many rows fit in one transaction's messages. */
const ROWS_AT_ONCE = 60;

function intoMessages(incidents: Incident[]): Incident[][] {
  const inOrder = incidents.sort((a, b) => Date.parse(a.start) - Date.parse(b.start));
  const stories = [...groupInto(inOrder, storyOf).values()];
  return stories.length > MOST_MESSAGES ? [incidents] : stories;
}

function compose(context: RunContext, monitor: Monitor, { key, type }: Destination, dueAlerts: DueAlert[]): Message[] {
  if (type === "power-bi") return [];
  const opened = dueAlerts.filter((due) => due.opened.includes(key)).map(({ incident }) => incident);
  const resolved = dueAlerts.filter((due) => due.resolved.includes(key)).map(({ incident }) => incident);
  const justOpened = new Set(opened.map(({ id }) => id));
  // What has ended comes before what has begun, but no resolution comes before its own opening.
  const phases: [AlertEvent, Incident[]][] = [
    ["incident.resolved", resolved.filter(({ id }) => !justOpened.has(id))],
    ["incident.opened", opened],
    ["incident.resolved", resolved.filter(({ id }) => justOpened.has(id))],
  ];
  return phases.flatMap(([event, all]) =>
    intoMessages(all).map((incidents) => {
      const incidentIds = incidents.map(({ id }) => id).sort();
      const id = digest([key, event, incidentIds], 32);
      const { publicUrl } = context.settings;
      const alert = createAlert(monitor, { id, event, incidents, now: context.now(), publicUrl });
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
      const dueAlerts = uncomposed.flatMap(({ body }) => unpack<DueAlert[]>(body));
      const messages = chooseDestinations(settings, monitor).flatMap((to) => compose(context, monitor, to, dueAlerts));
      await ledger.commit(messageRows(ledger.value, context.now(), messages), {
        composedThrough: uncomposed.at(-1)!.key,
      });
    }
    await removeRows(storage.alerts, storageKey(monitor), rows);
    more = rows.length === ROWS_AT_ONCE;
  }
}
