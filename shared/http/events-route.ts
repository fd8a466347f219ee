import { decodeBody } from "../events/decode-body.js";
import { MAX_MESSAGE_BYTES, packMessages } from "../events/pack-messages.js";
import { readEvent, UnreadableEvent } from "../events/read-event.js";
import { groupInto } from "../series/group-into.js";
import type { Services } from "../app/services.js";
import { HttpError } from "./http-error.js";
import { readBody } from "./read-body.js";
import type { Route } from "./route.js";

const MAX_BODY_BYTES = 1_000_000;

interface Accepted {
  monitor: string;
  json: string;
}

function accept({ monitors, now }: Services, item: unknown, place: string): Accepted {
  const refuse = (status: number, code: string, reason: string): HttpError =>
    new HttpError(status, code, `${place}${reason}. Nothing was published.`);
  try {
    const { monitor } = readEvent(item, monitors, now());
    if ("spikewatch" in (item as object)) throw refuse(400, "InvalidEvent", 'the field "spikewatch" is reserved');
    const json = JSON.stringify(item);
    if (Buffer.byteLength(json) >= MAX_MESSAGE_BYTES)
      throw refuse(413, "RequestTooLarge", `one event may have ${MAX_MESSAGE_BYTES} bytes`);
    return { monitor: monitor.id, json };
  } catch (error) {
    if (error instanceof RangeError) throw refuse(400, "InvalidEvent", "it is nested too deeply");
    throw error instanceof UnreadableEvent ? refuse(400, "InvalidEvent", error.message) : error;
  }
}

/** Takes the bodies that the hub takes. Unlike the hub, it can tell the sender what is wrong, so it checks them first. */
export const eventsRoute: Route = async (services, request) => {
  const decoded = decodeBody(await readBody(request, MAX_BODY_BYTES));
  if ("unreadable" in decoded)
    throw new HttpError(400, "InvalidEvent", `Nothing was published: ${decoded.unreadable}.`);
  const { items } = decoded;
  const events = items.map((item, index) =>
    accept(services, item, items.length > 1 ? `Event [${index}]: ` : "The event: "),
  );
  for (const [monitor, own] of groupInto(events, (event) => event.monitor)) {
    await services.hubs.events.publish(packMessages(own.map(({ json }) => json)), monitor);
  }
  return { status: 202, jsonBody: { accepted: events.length } };
};
