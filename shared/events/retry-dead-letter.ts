import type { Monitor } from "../monitors/monitor.js";
import type { Storage } from "../storage/table.js";
import { removeDeadLetter, type DeadLetterWithBody } from "./dead-letters.js";
import { decodeBody } from "./decode-body.js";
import type { EventBody } from "./event-format.js";
import type { Hub } from "./hub.js";
import { readEvent, UnreadableEvent } from "./read-event.js";

/** Publishes a dead letter again and removes it. If it is still unreadable it stays, and this resolves to the reason. */
export async function retryDeadLetter(
  { monitors, storage, now }: { monitors: Monitor[]; storage: Storage; now: () => number },
  hub: Hub,
  letter: DeadLetterWithBody,
): Promise<string | undefined> {
  const decoded = decodeBody(letter.body);
  if ("unreadable" in decoded) return decoded.unreadable;
  const [item] = decoded.items;
  let monitor: string;
  try {
    monitor = readEvent(item, monitors, now()).monitor.id;
  } catch (error) {
    if (error instanceof UnreadableEvent) return error.message;
    throw error;
  }
  // It keeps the time it first arrived, and an id makes it count once even if this is cut short and run again.
  const { timestamp, id } = item as EventBody;
  const event = {
    ...(item as EventBody),
    timestamp: timestamp ?? new Date(letter.enqueuedAt).toISOString(),
    id: id || letter.id,
  };
  await hub.publish([event], monitor);
  await removeDeadLetter(storage, letter.id);
  return undefined;
}
