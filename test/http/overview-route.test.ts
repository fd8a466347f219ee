import functions from "@azure/functions";
import { expect, it } from "vitest";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { overviewRoute } from "../../shared/http/overview-route.js";
import type { Overview } from "../../shared/http/overview-types.js";
import { answer } from "../../shared/http/route.js";
import { createPipeline, iso, MINUTE, START } from "../rig/pipeline.js";

const MINUTES = 40;

const FLEET = {
  id: "fleet",
  source: { type: "events" },
  groupBy: "deviceId",
  granularity: "minutely",
  window: 15,
  metrics: [{ name: "temperature", aggregate: "max", field: "temperature" }],
};

function temperatureOf(device: string, minute: number): number | undefined {
  if ((device === "gone" && minute > 20) || (device === "new" && minute < MINUTES - 3)) return undefined;
  if (device === "recovered" && minute === MINUTES - 5) return 900;
  if (minute === MINUTES - 1 && device.startsWith("hot")) return device === "hotter" ? 900 : 60;
  return 20 + ((minute * 7) % 5) / 10;
}

async function createFleet(devices: string[], firstMinute = 0) {
  const environment = { SPIKEWATCH_LOCAL: "dev" };
  const pipeline = createPipeline({ monitors: [FLEET], environment, now: START + MINUTES * MINUTE + 45_000 });
  const events = devices.flatMap((deviceId) =>
    Array.from({ length: MINUTES + 1 }, (_, minute) => ({
      deviceId,
      timestamp: iso(START + minute * MINUTE),
      temperature: temperatureOf(deviceId, minute),
    })).filter(({ temperature }, minute) => temperature !== undefined && minute >= firstMinute),
  );
  await pipeline.send(events);
  await detectIncidents(pipeline.services);
  const ask = (query = "") => {
    const request = {
      method: "GET",
      url: `http://localhost/api/monitors/fleet/overview${query}`,
      params: { id: "fleet" },
    };
    return answer(overviewRoute, pipeline.services, new functions.HttpRequest(request));
  };
  return { ...pipeline, ask, read: async (query?: string) => (await ask(query)).jsonBody as Overview };
}

it("lists every group, the worst first, and draws only the first few", async () => {
  const { read } = await createFleet(["calm", "new", "gone", "recovered", "hot", "hotter"]);
  const { groups, worst, isPast } = await read("?limit=2");
  expect(groups.map(({ group, state }) => `${group}: ${state}`)).toEqual([
    "hotter: incident",
    "hot: incident",
    "recovered: anomaly",
    "gone: silent",
    "new: unjudged",
    "calm: normal",
  ]);
  expect(isPast).toBe(false);
  expect(worst.map(({ group }) => group)).toEqual(["hotter", "hot"]);
  const { values, isAnomaly, latest } = worst[0].sparklines[0];
  expect(values.slice(-2), "the open bucket is left out").toEqual([900, null]);
  expect(isAnomaly.slice(-2)).toEqual([true, false]);
  expect(latest).toMatchObject({ value: 900, status: "anomaly" });
});

it("shows data that ended long ago up to its last event", async () => {
  const { read, clock } = await createFleet(["calm"]);
  clock.now += 1000 * MINUTE;
  const { isPast, to, worst } = await read();
  expect({ isPast, to }).toEqual({ isPast: true, to: iso(START + (MINUTES + 1) * MINUTE) });
  expect(worst[0].sparklines[0].values.at(-2)).toBe(temperatureOf("calm", MINUTES - 1));
});

it("makes no more storage calls for 200 groups than for 100", async () => {
  const calls = [];
  for (const length of [100, 200]) {
    const devices = Array.from({ length }, (_, index) => `device-${index}`);
    const { read, use } = await createFleet(devices, MINUTES - 2);
    const before = use.storageCalls;
    expect((await read("?limit=0")).groups).toHaveLength(length);
    calls.push(use.storageCalls - before);
  }
  expect(calls[1]).toBe(calls[0]);
});

it("answers for a monitor without events, and refuses a wrong limit", async () => {
  const { read, ask } = await createFleet([]);
  expect(await read()).toMatchObject({ groups: [], worst: [], isPast: false });
  for (const limit of ["-1", "1.5", "101", "many"]) {
    expect(await ask(`?limit=${limit}`)).toMatchObject({ status: 400, jsonBody: { code: "BadArgument" } });
  }
});
