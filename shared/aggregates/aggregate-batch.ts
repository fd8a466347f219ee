import { storeDeadLetters, type DeadLetterWithBody } from "../events/dead-letters.js";
import type { Marker } from "../events/event-format.js";
import type { HubBatch } from "../events/hub.js";
import { readBatch, toDeadLetter, type Origin, type Slice } from "../events/read-batch.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import { addMarkers } from "../series/coverage.js";
import { groupInto } from "../series/group-into.js";
import { settleAll } from "../series/settle-all.js";
import type { Records } from "../telemetry/records.js";
import { countEvents, goOnWithout, whyFailed, type Counting } from "./count-events.js";
import { markingOutages, narrowDown, retryLater } from "./narrow-down.js";
import { recordProgress } from "./progress.js";
import { recordCollection } from "./record-collection.js";

function byMonitor<Item extends { monitor: Monitor }>(items: Item[]): [Monitor, Item[]][] {
  return [...groupInto(items, ({ monitor }) => storageKey(monitor)).values()].map((own) => [own[0]!.monitor, own]);
}

async function countSlice(
  given: Omit<Counting, "setAside">,
  { events, markers, deadLetters }: Slice,
): Promise<Pick<Records["aggregate"], "events" | "duplicates" | "deadLetters">> {
  const { storage, log } = given;
  const reasons = new Map<string, string>();
  async function store(letters: DeadLetterWithBody[]): Promise<void> {
    // Storage that will not even take one letter refuses everything, and that is an outage.
    await narrowDown(
      letters,
      (part) => storeDeadLetters(storage, part),
      (_part, error) => retryLater(error),
    );
    for (const { id, reason } of letters) reasons.set(id, reason);
  }
  const setAside = (items: readonly { origin: Origin }[], reason: string): Promise<void> =>
    store(items.map(({ origin }) => toDeadLetter(origin, reason)));
  const context = { ...given, setAside };

  await store(deadLetters);
  const added = await settleAll(byMonitor(events).map(([monitor, own]) => countEvents(context, monitor, own)));
  const received = events.length + deadLetters.length;
  const duplicates = added.reduce((left, count) => left - count, received - reasons.size);

  // A marker vouches for the events before it, so it is stored after them.
  for (const [monitor, own] of byMonitor(markers)) {
    const markersOf = (part: readonly { marker: Marker }[]): Marker[] => part.map(({ marker }) => marker);
    await recordCollection(context, monitor, [], markersOf(own)).catch(
      goOnWithout(context, `what ${monitor.id} collects`),
    );
    await narrowDown(
      own,
      (part) => addMarkers(storage, monitor, markersOf(part)),
      (part, error) => setAside(part, whyFailed(error)),
    );
  }

  const [first] = reasons.values();
  if (first) log.warn(`Dead letters: ${reasons.size}, the first because ${first}. See "spikewatch dead-letters".`);
  return { events: received, duplicates, deadLetters: reasons.size };
}

/** Counts one batch from a hub. It throws only for a fault that a retry can outlast, and a retry is always safe. */
export async function aggregateBatch(
  given: Omit<Counting, "setAside">,
  batch: HubBatch,
): Promise<Records["aggregate"]> {
  const context = { ...given, storage: markingOutages(given.storage) };
  const counts = { events: 0, duplicates: 0, deadLetters: 0 };
  for (const slice of readBatch(batch, context.monitors, context.settings.iotHubMonitor)) {
    const { events, duplicates, deadLetters } = await countSlice(context, slice);
    counts.events += events;
    counts.duplicates += duplicates;
    counts.deadLetters += deadLetters;
  }
  await recordProgress(context.storage, batch).catch(goOnWithout(context, "how far it has come"));

  const lagMs = context.now() - (batch.messages[0]?.enqueuedAt ?? Infinity);
  return { hub: batch.hub, partition: batch.partition, ...counts, lagSeconds: Math.max(0, Math.round(lagMs / 1000)) };
}
