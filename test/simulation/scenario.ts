// What happens in the world, whatever the faults. It is also all that the plain calculation goes by.
import { HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { xId, type XPost } from "../sources/x-server.js";
import type { Chance } from "./chance.js";
import { REQUESTS_MONITOR, requestSendings } from "./metrics.js";

export const WINDOW = 24;
export const SETTLE_AFTER = 6;
const metricsOf = (field: string, ...aggregates: string[]) =>
  aggregates.map((aggregate) => ({ name: aggregate, aggregate, field }));
const count = { name: "count", aggregate: "count" };

const MONITORS = [
  { id: "posts", source: { type: "events" }, metrics: [count, ...metricsOf("favorite", "sum", "avg", "min", "max")] },
  {
    id: "devices",
    source: { type: "events" },
    groupBy: "deviceId",
    metrics: [...metricsOf("temperature", "max"), ...metricsOf("requests", "sum")],
  },
  { id: "x", source: { type: "x", query: "#Azure", dailyBudget: 1_000_000, pollMinutes: 60 }, metrics: [count] },
  REQUESTS_MONITOR,
].map((monitor) => ({ ...monitor, window: WINDOW, settleAfter: SETTLE_AFTER }));

export interface SentEvent {
  monitor: string;
  timestamp: string;
  id?: string;
  deviceId?: string;
  [field: string]: unknown;
}

export interface Sending {
  at: number;
  /** One message: an event, several, or something unreadable. */
  body: SentEvent | SentEvent[] | Buffer;
}

/** A device that serves ten times its usual requests, or that is off and sends nothing. */
export interface Outage {
  group: string;
  direction: "up" | "down";
  from: number;
  to: number;
}

export interface Scenario {
  monitors: object[];
  end: number;
  sendings: Sending[];
  xPosts: XPost[];
  /** Blatant anomalies that arrive on time, and so have to be alerted. */
  planted: { monitor: string; group: string | null; bucket: number }[];
  outages: Outage[];
}

/** One device has an outage that may outlast `SETTLE_AFTER`, or a gap in its data. Another has three short ones. */
function planOutages(chance: Chance, hours: number): Outage[] {
  const outage = (group: string, from: number, length: number): Outage => {
    return { group, direction: chance.pick(["up", "down"]), from, to: from + length * HOUR };
  };
  const outages = [outage("a", START + chance.below(3) * HOUR, 2 + chance.below(Math.min(hours, 20) - 1))];
  for (let from = START + chance.below(2) * HOUR; outages.length < 4;) {
    outages.push(outage("c/#?", from, 1 + chance.below(2)));
    from = outages.at(-1)!.to + (1 + chance.below(4)) * HOUR;
  }
  return outages;
}

/** The app first runs at START, and finds a window of history. */
export function createScenario(chance: Chance, hours: number, withRequests: boolean): Scenario {
  const end = START + hours * HOUR;
  const scenario: Scenario = {
    monitors: MONITORS.filter(({ id }) => withRequests || id !== REQUESTS_MONITOR.id),
    end,
    sendings: [],
    xPosts: [],
    planted: [],
    outages: planOutages(chance, hours),
  };
  const send = (at: number, body: Sending["body"]) =>
    scenario.sendings.push({ at: Math.max(START, Math.min(at, end)), body });
  const [surge, overheating, xSurge] = [0, 1, 2].map(() => START + chance.below(hours - 1) * HOUR);
  scenario.planted.push(
    { monitor: "posts", group: null, bucket: surge! },
    { monitor: "devices", group: "b", bucket: overheating! },
  );
  let ids = 0;

  for (let bucket = START - WINDOW * HOUR; bucket < end; bucket += HOUR) {
    const moment = () =>
      bucket + chance.pick([0, HOUR - 1, chance.below(HOUR), chance.below(HOUR), chance.below(HOUR)]);
    const post = (time: number): SentEvent => ({
      monitor: "posts",
      timestamp: iso(time),
      id: chance.happens(0.5) ? String(ids++) : undefined,
      // Quarters add up exactly in any order, so the plain calculation needs nothing clever.
      favorite: chance.happens(0.9) ? chance.below(40) / 4 : undefined,
    });

    for (let left = 8 + chance.below(4); left > 0; left--) {
      const time = moment();
      const event = post(time);
      const at = chance.happens(0.06) ? time + chance.below(8 * HOUR) : time;
      send(at, event);
      if (event.id && chance.happens(0.3))
        send(at + 1 + chance.below(3 * HOUR), { ...event, favorite: chance.below(40) / 4 });
    }
    if (bucket === surge)
      send(
        bucket + 30 * MINUTE,
        Array.from({ length: 150 }, () => post(bucket + chance.below(30 * MINUTE))),
      );

    for (const deviceId of ["a", "b", "c/#?"]) {
      const temperature = bucket === overheating && deviceId === "b" ? 95 : 20 + chance.below(8) / 4;
      const time = moment();
      const outage = scenario.outages.find(
        ({ group, from, to }) => group === deviceId && from <= bucket && bucket < to,
      );
      const requests = (outage ? 10 : 1) * (95 + chance.below(11));
      if (outage?.direction !== "down")
        send(time, { monitor: "devices", timestamp: iso(time), deviceId, temperature, requests });
    }
    if (withRequests) for (const { at, body } of requestSendings(chance, bucket, () => ids++)) send(at, body);
    for (let left = bucket === xSurge ? 230 : 4 + chance.below(3); left > 0; left--) {
      const time = bucket + chance.below(3600) * 1000;
      scenario.xPosts.push({ id: xId(time, ids++), time });
    }
    if (chance.happens(0.1)) send(moment(), Buffer.from('{"timestamp":'));
    if (chance.happens(0.1)) send(moment(), Buffer.from(JSON.stringify({ timestamp: "2099-01-01T00:00:00Z" })));
  }
  scenario.sendings.sort((a, b) => a.at - b.at);
  return scenario;
}
