import type { Monitor } from "../monitors/monitor.js";
import { describeError } from "../telemetry/describe-error.js";
import { deadLetterId, type DeadLetterWithBody } from "./dead-letters.js";
import { decodeBody } from "./decode-body.js";
import type { HubBatch, HubMessage } from "./hub.js";
import { readEvent, UnreadableEvent, type MonitorEvent, type MonitorMarker } from "./read-event.js";

/** A message can hold thousands of events, so a batch is worked through in slices of about this many. */
const SLICE_EVENTS = 20_000;

/** Where on the hub an item came from. */
export interface Origin {
  batch: HubBatch;
  message: HubMessage;
  index: number;
  /** Absent when the message's own bytes say it all. */
  item?: unknown;
}

export type DeliveredEvent = MonitorEvent & { origin: Origin };

/** Whole messages, in the hub's order. */
export interface Slice {
  events: DeliveredEvent[];
  markers: (MonitorMarker & { origin: Origin })[];
  deadLetters: DeadLetterWithBody[];
}

/** 1e999 is read as infinite, and as null it would pass a retry. */
const keepInfinite = (_key: string, value: unknown): unknown =>
  value === Infinity ? "1e999" : value === -Infinity ? "-1e999" : value;

function bodyOf({ message, item }: Origin): Buffer {
  try {
    return Buffer.from(item === undefined ? message.body : JSON.stringify(item, keepInfinite));
  } catch {
    // The item is nested too deeply to be written out again.
    return Buffer.from(message.body);
  }
}

export function toDeadLetter(origin: Origin, reason: string): DeadLetterWithBody {
  const { batch, message, index } = origin;
  const id = deadLetterId(message.enqueuedAt, batch.hub, batch.partition, message.sequence, index);
  return { id, enqueuedAt: message.enqueuedAt, reason, body: bodyOf(origin) };
}

/**
 * IoT Hub vouches for the device and the time, so a device cannot speak for another or choose its monitor. An `id`
 * in telemetry usually names the device, and would make all its readings count as one.
 */
function asTelemetry(item: unknown, deviceId: string | undefined, monitor: string | undefined): unknown {
  if (typeof item !== "object" || item === null || Array.isArray(item)) return item;
  return { ...item, deviceId, monitor, id: undefined, timestamp: undefined, spikewatch: undefined };
}

/** Reading is pure, so whatever it throws it would throw again. */
export function readOrRefuse(
  item: unknown,
  monitors: readonly Monitor[],
  enqueuedAt: number,
): MonitorEvent | MonitorMarker | { unreadable: string } {
  try {
    return readEvent(item, monitors, enqueuedAt);
  } catch (error) {
    return {
      unreadable: error instanceof UnreadableEvent ? error.message : `it could not be read: ${describeError(error)}`,
    };
  }
}

export function* readBatch(batch: HubBatch, monitors: readonly Monitor[], iotHubMonitor?: string): Generator<Slice> {
  const deviceMonitor = iotHubMonitor ?? monitors.find(({ groupBy }) => groupBy === "deviceId")?.id;
  let slice: Slice = { events: [], markers: [], deadLetters: [] };

  for (const message of batch.messages) {
    // Connection and twin notices share the endpoint with telemetry.
    if (message.device?.isTelemetry === false) continue;
    const fromDevice = message.device !== undefined || batch.hub === "iot";
    const decoded = decodeBody(message.body);
    if ("unreadable" in decoded) {
      slice.deadLetters.push(toDeadLetter({ batch, message, index: 0 }, decoded.unreadable));
      continue;
    }
    decoded.items.forEach((sent, index) => {
      const item = fromDevice ? asTelemetry(sent, message.device?.id, deviceMonitor) : sent;
      const origin = { batch, message, index, item: fromDevice || decoded.items.length > 1 ? item : undefined };
      const read = readOrRefuse(item, monitors, message.enqueuedAt);
      if ("unreadable" in read) slice.deadLetters.push(toDeadLetter(origin, read.unreadable));
      else if ("marker" in read) slice.markers.push({ ...read, origin });
      else slice.events.push(Object.assign(read, { origin }));
    });
    if (slice.events.length + slice.deadLetters.length < SLICE_EVENTS) continue;
    yield slice;
    slice = { events: [], markers: [], deadLetters: [] };
  }
  yield slice;
}
