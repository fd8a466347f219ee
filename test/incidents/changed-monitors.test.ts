import { HttpRequest } from "@azure/functions";
import { expect, it } from "vitest";
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { incidentsRoute } from "../../shared/http/incidents-route.js";
import { WEEK_MS } from "../../shared/detection/durations.js";
import { reviewMonitors } from "../../shared/incidents/monitors-in-use.js";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { createPipeline, MINUTE } from "../rig/pipeline.js";
import { heat, watch } from "../rig/watch.js";

const small = { window: 12 };

it.each([
  { id: "renamed", alerts: [] },
  { granularity: "daily" },
  { groupBy: "device" },
  { metrics: [{ ...heat, name: "warmth", direction: "down" }] },
])("ends an open incident where it was told, when its monitor gets %j", async (keys) => {
  const { live, tick, reconfigure, services, receiver, titles } = await watch({ monitor: small });
  await live(100);
  reconfigure(keys);
  await tick();
  await tick();
  expect(titles()).toEqual(["m: unusual heat", "Monitor changed: m: unusual heat"]);
  const [opening, ending] = receiver.taken.map(({ json }) => json);
  const ended = [{ id: opening.incidentIds[0], state: "resolved", resolution: "monitor-changed" }];
  expect(ending.incidents).toMatchObject(ended);
  const request = new HttpRequest({ method: "GET", url: "http://127.0.0.1/" });
  expect((await incidentsRoute(services, request)).jsonBody.incidents).toMatchObject(ended);
});

it("ends a silence that is no longer looked for", async () => {
  const { live, tick, reconfigure, titles } = await watch({ monitor: { ...small, silentAfter: 1 } });
  await live(null);
  reconfigure({ silentAfter: undefined });
  await tick();
  expect(titles()).toEqual(["m: silent", "Monitor changed: m: silent"]);
});

it("lets old and new instances overlap, and carries on after a rollback", async () => {
  const { live, pass, tick, reconfigure, services, clock, titles } = await watch({ monitor: small });
  await live(100);
  await pass(100);
  for (const id of ["new", "m", "new", "m", "new"]) {
    reconfigure({ id });
    clock.now += MINUTE;
    await tick();
    expect((await reviewMonitors(services)).former.map((monitor) => monitor.id)).not.toContain("new");
  }
  expect(titles()).toEqual(["m: unusual heat", "Monitor changed: m: unusual heat"]);
  reconfigure({});
  await live(100, 20);
  expect(titles().slice(2)).toEqual(["Reopened: m: unusual heat", "Resolved: m: unusual heat"]);
});

it("is left alone by a replay of other monitors, and tells of an ending that a replay brought", async () => {
  const { live, pass, reconfigure, services, incidents, titles } = await watch({ monitor: small });
  await live(100);
  const replay = () => detectIncidents({ ...services, settings: { ...services.settings, local: "replay" } });
  for (const keys of [{ id: "other" }, { metrics: [{ name: "events", aggregate: "count" }] }]) {
    reconfigure(keys);
    await replay();
  }
  reconfigure({});
  expect(await incidents()).toMatchObject([{ state: "open" }]);
  await pass(20);
  await replay();
  await deliverAlerts(services);
  await live(20);
  expect(titles()).toEqual(["m: unusual heat", "Resolved: m: unusual heat"]);
});

it("retires no X monitor that the demo stands in for, and forgets a retired one after a week", async () => {
  const real = { id: "m", source: { type: "x", query: "#Azure" }, metrics: [heat] };
  const { services, clock } = createPipeline({ monitors: [real], environment: { SPIKEWATCH_LOCAL: "dev" } });
  async function formerWith(monitor: object) {
    const { former } = await reviewMonitors({ ...services, monitors: parseMonitors({ monitors: [monitor] }) });
    return former.map(({ source }) => source.type);
  }
  expect(await formerWith(real)).toEqual([]);
  expect(await formerWith({ ...real, source: { type: "demo" } })).toEqual([]);
  expect(await formerWith(real)).toEqual(["demo"]);
  clock.now += WEEK_MS + 1;
  expect(await formerWith(real)).toEqual([]);
});
