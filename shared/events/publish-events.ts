import type { Monitor } from "../monitors/monitor.js";
import type { EventBody, Marker } from "./event-format.js";
import type { Hub } from "./hub.js";
import { packMessages } from "./pack-messages.js";

/** Addresses an event to a monitor, and says whether it is simulated. */
export function stampEvent(monitor: Monitor, event: EventBody): EventBody {
  return { ...event, monitor: monitor.id, spikewatch: { ...event.spikewatch, simulated: monitor.simulated } };
}

/** Publishes a monitor's events and then its markers. One partition key keeps them in that order. */
export function publishEvents(
  hub: Hub,
  monitor: Monitor,
  events: readonly EventBody[],
  markers: readonly Marker[] = [],
): Promise<void> {
  const stamped = events.map((event) => stampEvent(monitor, event));
  // The demo starts with weeks of events at once, and a message for each would slow that start by half.
  const bodies = monitor.source.type === "demo" ? packMessages(stamped.map((event) => JSON.stringify(event))) : stamped;
  return hub.publish(
    [...bodies, ...markers.map((marker) => stampEvent(monitor, { spikewatch: { marker } }))],
    monitor.id,
  );
}
