import { onTestFinished } from "vitest";
import { ingestEvents } from "../../shared/app/ingest-events.js";
import type { Services } from "../../shared/app/services.js";
import { readCoverage } from "../../shared/series/coverage.js";
import { readSourceHealth } from "../../shared/sources/source-health.js";
import { mapTables, type Storage } from "../../shared/storage/table.js";
import { createPipeline, HOUR, MINUTE, START } from "../rig/pipeline.js";
import { startXServer, xId, type XPost } from "./x-server.js";

export const NOON = START + 12 * HOUR;
/** The first tick that can read the hour before noon. */
export const FIRST_RUN = NOON + MINUTE + 15_000;

export const metrics = [
  { name: "likes", aggregate: "avg", field: "favorite" },
  { name: "posts", aggregate: "count" },
];

/** These cannot ask for counts, so with them every post is read until the budget is spent. */
export const oauthKeys = {
  X_BEARER_TOKEN: "",
  X_API_KEY: "k1",
  X_API_SECRET: "s1",
  X_ACCESS_TOKEN: "k2",
  X_ACCESS_SECRET: "s2",
};

/** Evenly spaced posts. Each gains a like a minute, so its likes tell the age at which it was read. */
export function steadyPosts(from: number, to: number, perHour: number): XPost[] {
  return Array.from({ length: Math.round(((to - from) / HOUR) * perHour) }, (_, index) => {
    const time = from + Math.floor((index * HOUR) / perHour);
    return { id: xId(time, index), time, likes: (ageMs) => Math.floor(ageMs / MINUTE) };
  });
}

export async function closing<Server extends { close(): Promise<void> }>(starting: Promise<Server>) {
  const server = await starting;
  onTestFinished(server.close);
  return server;
}

/** The pipeline with its ingest timer. */
export function watch(options: Parameters<typeof createPipeline>[0]) {
  const pipeline = createPipeline({ now: FIRST_RUN, ...options });
  const { services, monitor, clock } = pipeline;

  async function tick(time = clock.now) {
    clock.now = time;
    const record = await ingestEvents(services);
    await pipeline.aggregate();
    return record;
  }

  return {
    ...pipeline,
    tick,
    async runUntil(end: number, everyMs = 5 * MINUTE) {
      while (clock.now + everyMs <= end) await tick(clock.now + everyMs);
    },
    health: async (which = monitor) => (await readSourceHealth(services, which))!,
    coverage: () => readCoverage(services.storage, monitor),
    events: () =>
      pipeline.messages.flatMap(({ body }) => JSON.parse(String(body))).filter(({ id }) => id !== undefined),
    /** The posts that were read in each bucket, whatever was counted. */
    postsRead: async (from: number, to: number) =>
      (await pipeline.points("likes", { from, to })).map(({ count }) => count),
    counts: async (from: number, to: number) =>
      (await pipeline.points("posts", { from, to })).map(({ value }) => value),
  };
}

/** Services whose writes, to the storage and the hub, all fail from one on. That one may still be made. */
export function mortalServices(services: Services, diesAtWrite: number, isWritten: boolean): Services {
  const { storage, hubs } = services;
  let writes = 0;
  async function mortal<Result>(write: () => Promise<Result>) {
    const number = writes++;
    if (number < diesAtWrite) return write();
    if (number === diesAtWrite && isWritten) await write();
    throw new Error("The process is gone.");
  }
  return {
    ...services,
    storage: mapTables((name) => ({ ...storage[name], write: (...all) => mortal(() => storage[name].write(...all)) })),
    hubs: { events: { ...hubs.events, publish: (bodies) => mortal(() => hubs.events.publish(bodies, "")) } },
  };
}

interface XOptions extends Omit<NonNullable<Parameters<typeof startXServer>[0]>, "now"> {
  source?: object;
  monitor?: object;
  environment?: NodeJS.ProcessEnv;
  storage?: Storage;
}

/** A monitor of twelve hourly buckets on a loopback X server, which shares its clock. */
export async function watchX({ source, monitor, environment, storage, ...options }: XOptions) {
  const x = await closing(startXServer({ ...options, now: (): number => app.clock.now }));
  const app = watch({
    monitors: [
      { id: "azure", source: { type: "x", query: "#Azure", ...source }, window: 12, memory: 0, metrics, ...monitor },
    ],
    environment: { ...x.environment, ...environment },
    storage,
  });
  return { ...app, x };
}
