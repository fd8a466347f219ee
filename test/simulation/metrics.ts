// Metrics with a path, a `where` or an increase, the fields that feed them, and what they should come to.
// The plain calculation shares no code with the product.
import { HOUR, MINUTE, START } from "../rig/pipeline.js";
import type { Chance } from "./chance.js";

export const REQUESTS_MONITOR = {
  id: "requests",
  source: { type: "events" },
  groupBy: "host.name",
  metrics: [
    { name: "load", aggregate: "avg", field: "cpu.load" },
    { name: "errors", aggregate: "count", where: { "http.status": { gte: 500 } } },
    {
      name: "bytes",
      aggregate: "sum",
      field: "http.bytes",
      where: { "http.status": { in: [200, 304] }, path: { not: { contains: "health" } } },
    },
    { name: "energy", aggregate: "increase", field: "meter" },
  ],
};

export interface RequestEvent {
  monitor: "requests";
  timestamp: string;
  id?: string;
  host: { name: string };
  cpu?: { load: number };
  http: { status: number; bytes: number };
  path: string;
  meter: number;
  [field: string]: unknown;
}

/** The meter is reset half-way through every seventeenth hour. */
function meterAt(time: number): number {
  const period = 17 * HOUR;
  return Math.floor(((((time - START - HOUR / 2) % period) + period) % period) / MINUTE) / 4;
}

/**
 * One hour's messages, each with the time at which to send it. Some hours are gaps, some events are late, and some
 * are sent again with another status. An event's `id` is a number from `nextId`, in quotes.
 */
export function requestSendings(
  chance: Chance,
  bucket: number,
  nextId: () => number,
): { at: number; body: RequestEvent }[] {
  const http = () => ({ status: chance.pick([200, 200, 304, 404, 500, 503]), bytes: chance.below(40) / 4 });
  return Array.from({ length: chance.happens(0.08) ? 0 : 3 + chance.below(3) }).flatMap(() => {
    const time = bucket + chance.pick([0, HOUR - 1, chance.below(HOUR), chance.below(HOUR)]);
    const body: RequestEvent = {
      monitor: "requests",
      timestamp: new Date(time).toISOString(),
      id: chance.happens(0.5) ? String(nextId()) : undefined,
      host: { name: "web.1" },
      cpu: chance.happens(0.9) ? { load: chance.below(8) / 4 } : undefined,
      http: http(),
      path: chance.pick(["/", "/cart", "/HealthZ"]),
      meter: meterAt(time),
    };
    const at = chance.happens(0.1) ? time + chance.below(6 * HOUR) : time;
    const again = { at: at + 1 + chance.below(3 * HOUR), body: { ...body, http: http() } };
    return body.id && chance.happens(0.3) ? [{ at, body }, again] : [{ at, body }];
  });
}

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const readings = (events: RequestEvent[]) =>
  events.toSorted((a, b) => Date.parse(a.timestamp) - Date.parse(b.timestamp)).map(({ meter }) => meter);

/** A metric's value and count, from one group's events (the last of each id) in a bucket and in the one before. */
export function plainRequests(
  metric: string,
  events: RequestEvent[],
  before: RequestEvent[],
): { value: number | null; count: number } {
  if (metric === "load") {
    const loads = events.flatMap(({ cpu }) => cpu?.load ?? []);
    return { value: loads.length > 0 ? total(loads) / loads.length : null, count: loads.length };
  }
  if (metric === "errors") {
    const count = events.filter(({ http }) => http.status >= 500).length;
    return { value: count, count };
  }
  if (metric === "bytes") {
    const served = events.filter(({ http, path }) => http.status < 400 && path !== "/HealthZ");
    return { value: total(served.map(({ http }) => http.bytes)), count: served.length };
  }
  const meter = [...readings(before).slice(-1), ...readings(events)];
  const rises = before.length > 0 && events.length > 0 && meter.every((value, at) => value >= (meter[at - 1] ?? 0));
  return { value: rises ? meter.at(-1)! - meter[0]! : null, count: events.length };
}
