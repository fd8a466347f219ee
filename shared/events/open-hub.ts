import { setTimeout as sleep } from "node:timers/promises";
import type { EventHubClientOptions, EventHubProducerClient } from "@azure/event-hubs";
import { createCredential } from "../monitors/connection.js";
import type { HubSettings } from "../monitors/settings.js";
import { describeError, reasonsOf } from "../telemetry/describe-error.js";
import type { Hub, Patience, Position } from "./hub.js";

// The client's own defaults would hold a timer run for minutes; the next run is the better retry.
export const CLIENT_OPTIONS: EventHubClientOptions = {
  retryOptions: { maxRetries: 2, retryDelayInMs: 1000, timeoutInMs: 20_000 },
};

async function connect({ setting, connection, name }: HubSettings): Promise<EventHubProducerClient> {
  if (connection === undefined) {
    throw new Error(`The hub is not set up: set ${setting}, or ${setting}__fullyQualifiedNamespace.`);
  }
  const { EventHubProducerClient } = await import("@azure/event-hubs");
  if ("address" in connection) {
    return new EventHubProducerClient(connection.address, name, await createCredential(connection), CLIENT_OPTIONS);
  }
  try {
    return new EventHubProducerClient(connection.connectionString, name, CLIENT_OPTIONS);
  } catch {
    // The client's own message can quote the connection string.
    throw new Error(`The setting ${setting} is not an Event Hubs connection string (Endpoint=sb://…).`);
  }
}

/** The least that Event Hubs asks a sender to wait after ServerBusy. */
const BUSY_WAIT_MS = 4000;

type Wait = (ms: number) => Promise<void>;

async function waitOutBusy<Result>(
  send: () => Promise<Result>,
  { busyMs = 30_000, onBusy }: Patience,
  wait: Wait,
): Promise<Result> {
  for (let waited = 0; ;) {
    try {
      return await send();
    } catch (error) {
      const isBusy = (reasonsOf(error).at(-1) as { code?: string } | undefined)?.code === "ServerBusyError";
      if (!isBusy) throw error;
      if (waited >= busyMs) {
        const message = `The hub stays busy: send more slowly, or raise throughputUnits. ${describeError(error)}`;
        throw new Error(message, { cause: error });
      }
      // By chance, so that senders who were refused together do not return together.
      const waitMs = Math.round(BUSY_WAIT_MS * (1 + Math.random() / 2));
      onBusy?.(waitMs);
      await wait(waitMs);
      waited += waitMs;
    }
  }
}

/** Nothing is loaded or contacted until the hub is used, which keeps a cold start short. */
export function openHub(settings: HubSettings, wait: Wait = sleep): Hub {
  let connected: Promise<EventHubProducerClient> | undefined;
  const connection = (): Promise<EventHubProducerClient> => (connected ??= connect(settings));

  return {
    async publish(bodies, partitionKey, patience = {}) {
      const client = await connection();
      for (let next = 0; next < bodies.length;) {
        const batch = await waitOutBusy(() => client.createBatch({ partitionKey }), patience, wait);
        while (next < bodies.length && batch.tryAdd({ body: bodies[next] })) next++;
        if (batch.count === 0) throw new Error(`An event is larger than the hub's ${batch.maxSizeInBytes} bytes.`);
        await waitOutBusy(() => client.sendBatch(batch), patience, wait);
      }
    },

    async readEnds() {
      const client = await connection();
      const ids = await client.getPartitionIds();
      const ends = new Map<string, Position>();
      for (const partition of await Promise.all(ids.map((id) => client.getPartitionProperties(id)))) {
        if (partition.isEmpty) continue;
        const { lastEnqueuedSequenceNumber, lastEnqueuedOnUtc } = partition;
        ends.set(partition.partitionId, {
          sequence: lastEnqueuedSequenceNumber,
          enqueuedAt: lastEnqueuedOnUtc.getTime(),
        });
      }
      return ends;
    },

    async close() {
      await (await connected?.catch(() => undefined))?.close();
    },
  };
}
