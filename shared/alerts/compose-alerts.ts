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
import { NOTICES, type Notice } from "./due-alerts.js";
import { messageRows, type Message } from "./outbox.js";

/** More messages of one kind than this become one summary. */
const MOST_MESSAGES = 3;
/** A row holds the notices of 49 incidents or more. The ids of this many rows fit in one transaction's messages. */
const ROWS_AT_ONCE = 60;

function intoMessages(incidents: Incident[]): Incident[][] {
  const inOrder = incidents.sort((a, b) => Date.parse(a.start) - Date.parse(b.start));
  const stories = [...groupInto(inOrder, storyOf).values()];
  return stories.length > MOST_MESSAGES ? [incidents] : stories;
}

function compose(context: RunContext, monitor: Monitor, { key, type }: Destination, notices: Notice[]): Message[] {
  if (type === "power-bi") return [];
  const opened = notices.filter((notice) => notice.opened.includes(key)).map(({ incident }) => incident);
  const resolved = notices.filter((notice) => notice.resolved.includes(key)).map(({ incident }) => incident);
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

/** Turns a monitor's notices into stored messages, each notice once. */
export async function composeAlerts(context: RunContext, monitor: Monitor, ledger: OpenLedger): Promise<void> {
  const { storage, settings } = context;
  // A replay has no destinations, and must not use up what a live run on the same storage left.
  if (settings.local === "replay") return;
  for (let more = true; more;) {
    const rows = await storage.alerts.list(storageKey(monitor), { ...NOTICES, limit: ROWS_AT_ONCE });
    const fresh = rows.filter(({ key }) => key > ledger.value.composedThrough);
    if (fresh.length > 0) {
      const notices = fresh.flatMap(({ body }) => unpack<Notice[]>(body));
      const messages = chooseDestinations(settings, monitor).flatMap((to) => compose(context, monitor, to, notices));
      await ledger.commit(messageRows(ledger.value, context.now(), messages), { composedThrough: fresh.at(-1)!.key });
    }
    await removeRows(storage.alerts, storageKey(monitor), rows);
    more = rows.length === ROWS_AT_ONCE;
  }
}
