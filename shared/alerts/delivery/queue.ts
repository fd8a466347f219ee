import { storageKey, type Monitor } from "../../monitors/monitor.js";
import { pack, unpack } from "../../storage/pack.js";
import { scanRows } from "../../storage/rows.js";
import type { Change, Storage } from "../../storage/table.js";
import type { Destination } from "../destinations/choose-destinations.js";
import { queueRange, type Envelope, type Message } from "../outbox.js";

/** One monitor's use of a destination. */
export interface Sender {
  monitor: Monitor;
  destination: Destination;
}

export interface Queued extends Sender {
  key: string;
  envelope: Envelope;
}

/** The messages that all the senders have for their one destination, oldest first. */
export async function readQueue(storage: Storage, senders: readonly Sender[]): Promise<Queued[]> {
  const queue: Queued[] = [];
  for (const sender of senders) {
    const range = queueRange(sender.destination.key);
    for await (const rows of scanRows(storage.alerts, storageKey(sender.monitor), range)) {
      queue.push(...rows.map(({ key, body }) => ({ ...sender, key, envelope: unpack<Envelope>(body) })));
    }
  }
  return queue.sort((a, b) => a.envelope.storedAt - b.envelope.storedAt);
}

/** The bodies that are still to be sent: none if the message has been delivered or pruned since the queue was read. */
export async function readBodies(storage: Storage, { monitor, key }: Queued): Promise<string[]> {
  const row = await storage.alerts.read(storageKey(monitor), key);
  return row ? [unpack<Message["body"]>(row.bulk!)].flat() : [];
}

export async function amendEnvelope(storage: Storage, queued: Queued, fields: Partial<Envelope>): Promise<void> {
  const { monitor, key } = queued;
  queued.envelope = { ...queued.envelope, ...fields };
  const row = await storage.alerts.read(storageKey(monitor), key);
  if (row) await storage.alerts.write(storageKey(monitor), [{ ...row, body: pack(queued.envelope) }]);
}

/** Keeps only these of a message's bodies. With the last one the message goes. */
export async function keepBodies(
  storage: Storage,
  { monitor, key, envelope }: Queued,
  bodies: string[],
): Promise<void> {
  const change: Change = bodies.length > 0 ? { key, body: pack(envelope), bulk: pack(bodies) } : { key, remove: true };
  await storage.alerts.write(storageKey(monitor), [change]);
}
