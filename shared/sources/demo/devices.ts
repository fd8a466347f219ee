import { HOUR_MS, MINUTE_MS } from "../../detection/durations.js";
import type { EventBody } from "../../events/event-format.js";
import type { Monitor } from "../../monitors/monitor.js";
import type { Source } from "../source.js";
import { chance } from "./chance.js";

const DAY_MINUTES = 1440;
const MAX_BACKFILL_READINGS = 1440;

const DEVICES = [
  { deviceId: "kitchen", celsius: 22.5, humidity: 52 },
  { deviceId: "lobby", celsius: 20, humidity: 45 },
  { deviceId: "meeting-room", celsius: 21.5, humidity: 48 },
  { deviceId: "server-room", celsius: 18.5, humidity: 38 },
];

/** The devices take turns to overheat, one in each cycle. A cycle is shorter than the backfill, so one is on show. */
const CYCLE_MINUTES = 79;
/** What recurs punctually is a schedule, which the engine learns to expect. */
const LONGEST_DELAY_MINUTES = 25;
const OVERHEATING_CELSIUS = [6, 9, 7];

const tenths = (value: number): number => Math.round(value * 10) / 10;

/** The degrees by which the device whose turn it is is too warm, in a minute of the epoch. */
export function overheatingAt(minute: number): number {
  const delay = Math.floor(LONGEST_DELAY_MINUTES * chance(Math.floor(minute / CYCLE_MINUTES), 3));
  return OVERHEATING_CELSIUS[(minute % CYCLE_MINUTES) - delay] ?? 0;
}

function readingsAt(minute: number): EventBody[] {
  const daylight = Math.cos((2 * Math.PI * (minute - 15 * 60)) / DAY_MINUTES);
  const overheated = Math.floor(minute / CYCLE_MINUTES) % DEVICES.length;
  return DEVICES.map(({ deviceId, celsius, humidity }, device) => {
    const excess = device === overheated ? overheatingAt(minute) : 0;
    return {
      id: `${deviceId}-${minute}`,
      timestamp: new Date(minute * MINUTE_MS).toISOString(),
      deviceId,
      temperature: tenths(celsius + daylight + 0.3 * chance(minute, device, 1) + excess),
      humidity: tenths(humidity - 3 * daylight + chance(minute, device, 2) - excess),
    };
  });
}

/** Thermometers in an office. Their readings depend on the clock alone. */
export function demoDevices({ window, stepMs }: Monitor): Source {
  // Long buckets get fewer readings, so that a bounded backfill still fills enough of them.
  const everyMs = stepMs < HOUR_MS ? MINUTE_MS : 15 * MINUTE_MS;
  return {
    name: "the simulated devices",
    delayMs: 0,
    keptMs: MAX_BACKFILL_READINGS * everyMs,
    backfillMs: Math.max(2 * window * stepMs, 2 * HOUR_MS),
    read({ from, to }) {
      const events = [];
      for (let time = Math.ceil(from / everyMs) * everyMs; time < to; time += everyMs) {
        events.push(...readingsAt(time / MINUTE_MS));
      }
      return Promise.resolve({ events, reached: from });
    },
  };
}
