import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { listIncidents } from "../../shared/incidents/list-incidents.js";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import type { Storage } from "../../shared/storage/table.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "./pipeline.js";

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  text: string;
  json: any;
  at: number;
}
type Reply = number | "hang" | [status: number, headers: Record<string, string>];

/** A destination on loopback. `reply` decides each answer; `taken` holds the requests that it answered with a 2xx. */
export async function startReceiver(now = Date.now) {
  const receiver = {
    url: "",
    requests: [] as Received[],
    taken: [] as Received[],
    reply: (() => 200) as (request: Received) => Reply,
  };
  const server = createServer(async (request, response) => {
    const text = Buffer.concat(await request.toArray()).toString();
    const received = { path: request.url!, headers: request.headers, text, json: JSON.parse(text), at: now() };
    receiver.requests.push(received);
    const reply = receiver.reply(received);
    if (reply === "hang") return;
    const [status, headers] = typeof reply === "number" ? [reply, {}] : reply;
    if (status < 300) receiver.taken.push(received);
    response.writeHead(status, headers).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  receiver.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return receiver;
}

export const hour = (index: number) => START + index * HOUR;
export const heat = { name: "heat", aggregate: "max", field: "heat" };

/** Hours of ordinary readings come first; tests begin at this one. */
export const FIRST = 60;

/** An incident's start and end, in hours from `FIRST`. */
export const span = (from: number, to?: number) => ({
  start: iso(hour(FIRST + from)),
  end: to === undefined ? null : iso(hour(FIRST + to)),
});

interface Options {
  monitor?: object;
  /** Settings for the receiver's address. By default it is the generic webhook. */
  environment?: (url: string) => NodeJS.ProcessEnv;
  storage?: Storage;
  /** The devices of a monitor with `groupBy: "device"`. */
  devices?: string[];
  /** Further fields of each ordinary reading. */
  fields?: (index: number) => object;
}

/**
 * A monitor that has watched ordinary readings, one for each hour and device, up to hour `FIRST`. A reading of 20 is
 * normal. Only a rise counts, and the tests' rises are so steep that any detector finds them. One normal hour
 * ends an incident.
 */
export async function watch({ monitor, environment, storage, devices, fields }: Options = {}) {
  const receiver = await startReceiver(() => pipeline.clock.now);
  const config = { id: "m", source: { type: "events" }, direction: "up", resolveAfter: 1, metrics: [heat], ...monitor };
  const pipeline = createPipeline({
    monitors: [{ ...config, ...(devices && { groupBy: "device" }) }],
    environment: environment?.(receiver.url) ?? { WEBHOOK_URL: receiver.url },
    storage,
    now: hour(FIRST) + 3 * MINUTE,
  });
  const { services, clock } = pipeline;
  services.sleep = async (ms) => void (clock.now += ms);

  /** Sending an hour again replaces its reading. */
  const reading = (index: number, value: number, device?: string, more?: object) => ({
    id: `${device}-${index}`,
    timestamp: iso(hour(index)),
    heat: value,
    device,
    ...fields?.(index),
    ...more,
  });
  const readings = (index: number, value: number) =>
    (devices ?? [undefined]).map((device) => reading(index, value, device));
  async function tick() {
    await detectIncidents(services);
    return deliverAlerts(services, { timeoutMs: 2000 });
  }
  let next = FIRST;
  /** Lets an hour pass for each value: a reading for all devices, some events, or null for none. */
  async function pass(...values: (number | object[] | null)[]) {
    for (const value of values) {
      clock.now = Math.max(clock.now, hour(next + 1) + 3 * MINUTE);
      if (value !== null) await pipeline.send(typeof value === "number" ? readings(next, value) : value);
      next++;
    }
  }

  const past = Array.from({ length: Math.min(FIRST, pipeline.monitor.window + 1) }, (_, back) => FIRST - 1 - back);
  await pipeline.send(past.flatMap((index) => readings(index, 20 + ((index * 7) % 5) / 5)));
  await tick();
  return {
    ...pipeline,
    receiver,
    reading,
    tick,
    pass,
    /** As `pass`, with a detection run after each hour. */
    async live(...values: (number | object[] | null)[]) {
      for (const value of values) await pass(value).then(tick);
    },
    async correct(index: number, value: number) {
      await pipeline.send(readings(index, value));
      await tick();
    },
    /** Starts the app again with some keys of the monitor changed. */
    reconfigure(keys: object) {
      services.monitors = parseMonitors({ monitors: [{ ...config, ...(devices && { groupBy: "device" }), ...keys }] });
    },
    titles: () => receiver.taken.map(({ json }) => json.title),
    incidents: () => listIncidents(services, services.monitors, { limit: 10_000 }),
    events: () => receiver.taken.map(({ json }) => json.event.replace("incident.", "")),
  };
}
