import { counted } from "../formats/readable.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { unpack } from "../storage/pack.js";
import { removeRange, removeRows, scanRows } from "../storage/rows.js";
import { chooseDestinations } from "./destinations/choose-destinations.js";
import { pastRange } from "../incidents/incident-rows.js";
import { OUTBOX, type Envelope } from "./outbox.js";

/**
 * Removes the incidents that were over by `before`, and the older messages that are set aside or whose destination is
 * no longer in use. Open incidents and waiting messages stay. Resolves to the number of rows removed.
 */
export async function pruneAlerts(context: RunContext, monitor: Monitor, before: number): Promise<number> {
  const { storage, settings, log } = context;
  const partition = storageKey(monitor);
  const inUse = new Set(chooseDestinations(settings, monitor).map(({ key }) => key));
  let messages = 0;
  for await (const rows of scanRows(storage.alerts, partition, OUTBOX)) {
    const hopeless = rows.filter(({ body }) => {
      const { storedAt, asideUntil, destination } = unpack<Envelope>(body);
      return storedAt < before && (asideUntil !== undefined || !inUse.has(destination));
    });
    await removeRows(storage.alerts, partition, hopeless);
    messages += hopeless.length;
  }
  if (messages > 0) log.warn(`${monitor.id}: retention removed ${counted(messages, "undeliverable message")}.`);
  return messages + (await removeRange(storage.alerts, partition, pastRange(0, before)));
}
