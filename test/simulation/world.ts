// The host, the hub and the outside services, as badly behaved as they are allowed to be.
import type { Hub, HubMessage } from "../../shared/events/hub.js";
import type { Incident } from "../../shared/incidents/incident.js";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { readSettings } from "../../shared/monitors/settings.js";
import { aggregateBatch } from "../../shared/aggregates/aggregate-batch.js";
import type { Services } from "../../shared/app/services.js";
import type { Storage } from "../../shared/storage/table.js";
import { withRetries } from "../../shared/storage/with-retries.js";
import { createLog } from "../../shared/telemetry/log.js";
import { createTextScorer } from "../../shared/text/score-texts.js";
import { START } from "../rig/pipeline.js";
import { startLoopback, type Fault, type Reply } from "../sources/loopback.js";
import { startXServer, xRefusals } from "../sources/x-server.js";
import type { Chance } from "./chance.js";
import { mortalStorage, type Faults } from "./faults.js";
import type { Scenario } from "./scenario.js";

export interface Delivery {
  id: string;
  event: string;
  incidentIds: string[];
  incidents: Incident[];
}

export async function createWorld(scenario: Scenario, storage: Storage, faults: Faults, chance: Chance) {
  const clock = { now: START };
  const partitions = ["0", "1"].map((id) => ({ id, messages: [] as HubMessage[], checkpoint: 0 }));
  const deliveries: Delivery[] = [];
  const lines: string[] = [];
  const destination = { downUntil: 0 };

  const x = await startXServer({ posts: scenario.xPosts, now: () => clock.now, emptyPages: true });
  const mayRefuse: Fault = (serve) => {
    x.faults.push(mayRefuse);
    const isNextPage = x.calls.at(-1)!.query.next_token !== undefined;
    const fails = isNextPage ? faults.strikes("source fails between pages", 0.3) : faults.strikes("source down", 0.1);
    return fails ? chance.pick<Reply>([xRefusals.down, xRefusals.rateLimit(clock.now + 60_000), "drop"]) : serve();
  };
  x.faults.push(mayRefuse);
  const webhook = await startLoopback(({ body }) => {
    if (clock.now < destination.downUntil) return (faults.note("destination down"), { status: 503, body: {} });
    deliveries.push(JSON.parse(body));
    return { status: faults.strikes("destination takes a message but fails", 0.15) ? 500 : 200, body: {} };
  });
  const settings = readSettings({ ...x.environment, WEBHOOK_URL: webhook.url }, ".");

  function enqueue(body: unknown, partition: number, enqueuedAt = clock.now) {
    const { messages } = partitions[partition]!;
    messages.push({ body: Buffer.isBuffer(body) ? body : JSON.stringify(body), sequence: messages.length, enqueuedAt });
  }

  /** A new process, which shares no memory with any other. */
  function startInstance(): Services {
    const life = { crashed: false };
    const hub: Hub = {
      async publish(bodies) {
        if (life.crashed) throw new Error("The process has crashed.");
        const cut = faults.strikes("hub fails part-way through a send", 0.05)
          ? chance.below(bodies.length + 1)
          : undefined;
        for (const body of bodies.slice(0, cut)) enqueue(body, 0);
        if (cut !== undefined) throw new Error("The hub did not answer.");
      },
      readEnds: async () =>
        new Map(partitions.flatMap(({ id, messages }) => messages.slice(-1).map((last) => [id, last] as const))),
      close: async () => {},
    };
    const write = (line: string) => void lines.push(`${new Date(clock.now).toISOString()} ${line}`);
    const sleep = async () => {};
    return {
      settings,
      monitors: monitors.slice(),
      storage: withRetries(mortalStorage(storage, faults, chance, life), { storageCalls: 0, storageRetries: 0 }, sleep),
      hubs: { events: hub },
      scoreTexts: createTextScorer(),
      log: createLog({ log: write, warn: write, error: write }),
      now: () => clock.now,
      sleep,
    };
  }
  const monitors = parseMonitors({ monitors: scenario.monitors });

  /** One instance reads a partition to its end. As under the host's retry policy, it never moves past a failed batch. */
  async function consume(partition: (typeof partitions)[number]) {
    let next = partition.checkpoint;
    for (let failures = 0; next < partition.messages.length;) {
      if (faults.strikes("overlapping redelivery", 0.15)) next = Math.max(0, next - 1 - chance.below(40));
      const messages = partition.messages.slice(next, next + (faults.on ? 1 + chance.below(120) : 500));
      try {
        await aggregateBatch(startInstance(), { hub: "events", partition: partition.id, messages });
      } catch (error) {
        if (++failures > 200) throw error;
        if (chance.happens(0.5)) next = partition.checkpoint;
        continue;
      }
      if (faults.strikes("whole batch redelivered", 0.1)) continue;
      next += messages.length;
      if (!faults.strikes("checkpoint lost", 0.2)) partition.checkpoint = next;
    }
  }

  return {
    clock,
    deliveries,
    lines,
    destination,
    enqueue,
    startInstance,
    refuseNextSearch: () => x.faults.unshift(xRefusals.down),
    aggregate: () =>
      Promise.all(
        partitions.flatMap((partition) =>
          faults.strikes("two instances on one partition", 0.25)
            ? [consume(partition), consume(partition)]
            : consume(partition),
        ),
      ),
    /** Only once everything on it is counted: what is deleted with a hub is lost to anyone. */
    recreateHub: () => partitions.forEach((partition) => Object.assign(partition, { messages: [], checkpoint: 0 })),
    stop: () => Promise.all([x.close(), webhook.close()]),
  };
}

export type World = Awaited<ReturnType<typeof createWorld>>;
