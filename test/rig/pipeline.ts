import type { Hub, HubMessage } from "../../shared/events/hub.js";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { readSettings } from "../../shared/monitors/settings.js";
import { aggregateBatch } from "../../shared/aggregates/aggregate-batch.js";
import { judgeClosedBuckets } from "../../shared/verdicts/judge-closed-buckets.js";
import { readSeries, type SeriesQuery } from "../../shared/verdicts/read-series.js";
import type { Services } from "../../shared/app/services.js";
import type { Storage } from "../../shared/storage/table.js";
import { withRetries } from "../../shared/storage/with-retries.js";
import { createLog } from "../../shared/telemetry/log.js";
import { createTextScorer } from "../../shared/text/score-texts.js";
import { memoryStorage } from "./memory-storage.js";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const START = Date.parse("2024-03-04T00:00:00Z");

export const iso = (time: number) => new Date(time).toISOString();

interface Options {
  /** As in monitors.json. */
  monitors: object[];
  environment?: NodeJS.ProcessEnv;
  storage?: Storage;
  now?: number;
}

/** The product's own code around a clock that the test moves, a one-partition hub in memory, and any storage. */
export function createPipeline({ monitors, environment = {}, storage = memoryStorage(), now = START }: Options) {
  const clock = { now };
  const messages: HubMessage[] = [];
  const lines: string[] = [];
  const use = { storageCalls: 0, storageRetries: 0 };
  let checkpoint = 0;

  const hub: Hub = {
    async publish(bodies) {
      for (const body of bodies) {
        const bytes = Buffer.isBuffer(body) ? body : Buffer.from(JSON.stringify(body));
        messages.push({ body: bytes, sequence: messages.length, enqueuedAt: clock.now });
      }
    },
    readEnds: async () => new Map(messages.slice(-1).map((message) => ["0", message])),
    close: async () => {},
  };
  const write = (line: string) => void lines.push(line);
  const sleep = async () => {};
  const services: Services = {
    settings: readSettings(environment, "."),
    monitors: parseMonitors({ monitors }),
    storage: withRetries(storage, use, sleep),
    hubs: { events: hub },
    scoreTexts: createTextScorer(),
    log: createLog({ log: write, warn: write, error: write }),
    now: () => clock.now,
    sleep,
  };

  /** Hands the aggregator what is new on the hub, as one batch. */
  function aggregate() {
    const batch = messages.slice(checkpoint);
    checkpoint = messages.length;
    return aggregateBatch(services, { hub: "events", partition: "0", messages: batch });
  }

  return {
    services,
    monitor: services.monitors[0]!,
    clock,
    messages,
    lines,
    use,
    aggregate,
    async send(bodies: unknown[]) {
      await hub.publish(bodies, "");
      return aggregate();
    },
    judge: () => judgeClosedBuckets(services),
    /** The first monitor's points, of the metric named or of all. */
    points(metric?: string, query: Partial<SeriesQuery> = {}) {
      const monitor = services.monitors[0]!;
      const metrics = monitor.metrics.filter(({ name }) => name === (metric ?? name));
      return readSeries(services, monitor, { from: 0, to: clock.now + 48 * HOUR, metrics, ...query });
    },
  };
}
