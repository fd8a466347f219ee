import { removeDeadLetter, type DeadLetterWithBody } from "../events/dead-letters.js";
import { decodeBody } from "../events/decode-body.js";
import type { EventBody } from "../events/event-format.js";
import type { Hub } from "../events/hub.js";
import { readBatch, readOrRefuse, type DeliveredEvent } from "../events/read-batch.js";
import { shardOf } from "../series/shards.js";
import { admitEvents, whyFailed, whyFull, type Counting } from "./count-events.js";
import { markingOutages, rethrowIfPassing } from "./narrow-down.js";
import { tryOut } from "./upsert-shard.js";

type Retrying = Omit<Counting, "setAside">;

/** Takes an event the aggregator's way, short of counting it. Its group is admitted, so that the place stays free. */
async function whyRefused(given: Retrying, event: DeliveredEvent): Promise<string | undefined> {
  let reason: string | undefined;
  const setAside: Counting["setAside"] = (refused, why) => {
    if (refused.length > 0) reason = why;
    return Promise.resolve();
  };
  const context = { ...given, storage: markingOutages(given.storage), setAside };
  const { monitor } = event;
  if ((await admitEvents(context, monitor, [event])).length === 0) return reason;
  try {
    const { fits } = await tryOut(context, shardOf(monitor, event.group), monitor.stepMs, [event]);
    return fits ? undefined : whyFull(monitor);
  } catch (error) {
    rethrowIfPassing(error);
    return whyFailed(error);
  }
}

/** Publishes a dead letter again and removes it. If it would only come back it stays, and this resolves to the reason. */
export async function retryDeadLetter(
  context: Retrying,
  hub: Hub,
  letter: DeadLetterWithBody,
): Promise<string | undefined> {
  const decoded = decodeBody(letter.body);
  if ("unreadable" in decoded) return decoded.unreadable;
  if (decoded.items.length > 1) return "it holds a whole message, whose other events have been counted";
  const [item] = decoded.items;
  const read = readOrRefuse(item, context.monitors, context.now());
  if ("unreadable" in read) return read.unreadable;

  // It keeps the time it first arrived, and an id makes it count once even if this is cut short and run again.
  const { timestamp, id } = item as EventBody;
  const body = {
    ...(item as EventBody),
    timestamp: timestamp ?? new Date(letter.enqueuedAt).toISOString(),
    id: id == null || id === "" ? letter.id : id,
  };
  const message = { body: JSON.stringify(body), sequence: 0, enqueuedAt: context.now() };
  const [slice] = readBatch({ hub: "events", partition: "", messages: [message] }, context.monitors);
  const [event] = slice!.events;
  const reason = event ? await whyRefused(context, event) : slice!.deadLetters[0]?.reason;
  if (reason !== undefined) return reason;

  await hub.publish([body], read.monitor.id);
  await removeDeadLetter(context.storage, letter.id);
  return undefined;
}
