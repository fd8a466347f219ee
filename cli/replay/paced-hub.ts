import { setTimeout } from "node:timers/promises";
import type { Hub } from "../../shared/events/hub.js";

// One throughput unit takes 1 MB or 1,000 messages a second. A tenth is left for the app's own events.
const [BYTES_PER_MS, MESSAGES_PER_MS] = [900, 0.9];
const ENVELOPE_BYTES = 100;
/** The share of the unit's time that is sent at once. */
const SLICE_MS = 100;
/** Others may be using the unit, and nobody waits for a replay's answer. */
const BUSY_MS = 600_000;

export interface Pacing {
  onBusy: () => void;
  now?: () => number;
  sleep?: (ms: number) => Promise<void>;
}

/** Sends no faster than the smallest hub takes, and waits long while it is busy. */
export function pacedHub(hub: Hub, { onBusy, now = Date.now, sleep = setTimeout }: Pacing): Hub {
  let freeAt = 0;
  return {
    ...hub,
    async publish(bodies, partitionKey) {
      for (let next = 0; next < bodies.length;) {
        const from = next;
        let costMs = 0;
        while (next < bodies.length && costMs < SLICE_MS) costMs += costOf(bodies[next++]);
        await sleep(Math.max(0, freeAt - now()));
        freeAt = now() + costMs;
        await hub.publish(bodies.slice(from, next), partitionKey, { busyMs: BUSY_MS, onBusy });
      }
    },
  };
}

function costOf(body: unknown): number {
  const bytes = Buffer.isBuffer(body) ? body.length : Buffer.byteLength(JSON.stringify(body));
  return Math.max((bytes + ENVELOPE_BYTES) / BYTES_PER_MS, 1 / MESSAGES_PER_MS);
}
