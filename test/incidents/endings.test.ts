import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { acknowledgeIncident } from "../../shared/incidents/attend-incident.js";
import { readableDuration } from "../../shared/incidents/endings.js";
import { listIncidents } from "../../shared/incidents/list-incidents.js";
import { storageKey } from "../../shared/monitors/monitor.js";
import { pack, unpack } from "../../shared/storage/pack.js";
import { createPipeline, HOUR, MINUTE } from "../rig/pipeline.js";
import { FIRST, heat, span, watch } from "../rig/watch.js";

/** The default for `resolveAfter`, in both directions. */
const defaults = { resolveAfter: undefined, direction: "both", metrics: [{ ...heat, minChange: 5 }] };

describe.each([900, 0])("a series that goes from 20 to %i", (level) => {
  it("is one incident while it flaps, which ends after three normal buckets", async () => {
    const { live, incidents, receiver, events } = await watch({ monitor: defaults });
    await live(level, 20, level, 20, 20, level, 20, 20);
    expect(await incidents()).toMatchObject([{ ...span(0), resolution: null }]);
    await live(20.5);
    expect(await incidents()).toMatchObject([{ ...span(0, 6), state: "resolved", resolution: "recovered" }]);
    expect(events()).toEqual(["opened", "resolved"]);
    expect(receiver.taken[1]!.json.title).toBe("Resolved: m: unusual heat");
    expect(receiver.taken[1]!.json.text).toMatch(/^m, heat: Back to 20.5 after 6 hours\.\nIt was: m: heat \d+ at /);
  });

  it("and stays there is taken as a new level, and its return pages nobody", async () => {
    const { pass, live, incidents, receiver, titles } = await watch({ monitor: { ...defaults, settleAfter: 8 } });
    await live(level);
    await pass(...Array(6).fill(level));
    await live(level);
    expect(await incidents()).toMatchObject([span(0)]);
    await live(level);
    expect(await incidents()).toMatchObject([{ ...span(0, 8), state: "resolved", resolution: "new-level" }]);
    expect(receiver.taken[1]!.json).toMatchObject({
      event: "incident.resolved",
      text: expect.stringContaining(`Still ${level} after 8 hours; taking that as normal from now on.`),
    });
    await pass(level, level, 20, 20, 20);
    await live(20);
    expect(titles()).toEqual(["m: unusual heat", "New level: m: unusual heat"]);
  });
});

it("keeps an outage of 30 hours open to its end", async () => {
  const rows = readFileSync("test/incidents/fixtures/outage-events.csv", "utf8").trim().split(/\r?\n/).slice(1);
  const events = rows.map((row) => ({ timestamp: 1000 * Number(row.split(",")[1]) }));
  const { services, clock, send } = createPipeline({
    monitors: [{ id: "m", source: { type: "events" }, metrics: [{ name: "events", aggregate: "count" }] }],
    now: Date.parse("2025-01-09T06:03Z"),
  });
  async function incidentsAt(time: number) {
    const sent = events.splice(0, events.findLastIndex(({ timestamp }) => timestamp < time) + 1);
    clock.now = time + 3 * MINUTE;
    await send(sent);
    await detectIncidents(services);
    return listIncidents(services, services.monitors, { limit: 9 });
  }
  const [start, end] = ["2025-01-08T00:00:00.000Z", "2025-01-09T06:00:00.000Z"];
  const last = events.at(-1)!.timestamp;
  expect(await incidentsAt(Date.parse(end))).toMatchObject([{ start, state: "open" }]);
  const incidents = await incidentsAt(Math.floor(last / HOUR) * HOUR);
  expect(incidents).toMatchObject([{ start, end, resolution: "recovered" }]);
  expect(incidents[0]!.severity).toBeGreaterThanOrEqual(0.8);
});

it.each([
  [1, [20, null, 20, null, 20, 20, null]],
  [2, [20, null, null, 20, null, 20, null, null]],
])("a sender that comes and goes is one silence, with silentAfter %i", async (silentAfter, hours) => {
  const { live, incidents, events } = await watch({ monitor: { ...defaults, silentAfter } });
  await live(...hours, 20, 20);
  const summary = expect.stringContaining("events come and go since 2024-03-06 13:00 UTC");
  expect(await incidents()).toMatchObject([{ kind: "silence", ...span(1), summary }]);
  await live(20);
  const ending = `Events are arriving again after ${hours.length - 1} hours.`;
  expect(await incidents()).toMatchObject([{ ...span(1, hours.length), resolution: "recovered", ending }]);
  expect(events()).toEqual(["opened", "resolved"]);
});

describe("new settings", () => {
  it("tell nobody of the past, keep what was acknowledged, and end what was told", async () => {
    const { pass, live, tick, reconfigure, services, incidents, titles } = await watch();
    await pass(100, 20, -100, 20, 200, 20);
    await live(300);
    const [open, , first] = await incidents();
    for (const { id } of [open!, first!]) await acknowledgeIncident(services, id);
    const told = titles().length;

    reconfigure({ direction: "down" });
    await pass(20);
    await tick();
    expect(await incidents()).toMatchObject([
      { id: open!.id, resolution: "withdrawn", acknowledgedAt: expect.any(String) },
      { ...span(2, 3), history: true },
      { ...first, acknowledgedAt: expect.any(String) },
    ]);
    await live(20);
    expect(await incidents()).toHaveLength(3);
    expect(titles().slice(told)).toEqual(["Withdrawn: m: unusual heat"]);
  });

  it("reopen an incident in silence, until a live bucket shows that it goes on", async () => {
    const { live, tick, reconfigure, incidents, titles } = await watch();
    await live(100, -100);
    reconfigure({ direction: "both" });
    await tick();
    await tick();
    expect(await incidents()).toMatchObject([span(0)]);
    expect(titles()).toHaveLength(2);
    await live(-100);
    expect(titles()[2]).toBe("Reopened: m: unusual heat");
  });
});

it("gives incidents of format 1 a resolution, and tells of an open one's end", async () => {
  const { live, correct, services, monitor, incidents, titles } = await watch();
  await live(100, 20, 100);
  await correct(FIRST + 2, 20);
  await live(20, 100);
  const { alerts } = services.storage;
  for (const { key, body } of await alerts.list(storageKey(monitor), { from: "open_", to: "past_~" })) {
    const stored = unpack<any>(body);
    for (const added of ["resolution", "ending"]) delete stored.incident[added];
    if (stored.incident.end === null) stored.reach = Date.parse(stored.incident.start) + HOUR;
    await alerts.write(storageKey(monitor), [{ key, body: pack({ ...stored, threads: undefined }) }]);
  }
  expect(await incidents()).toMatchObject([
    { ...span(4), resolution: null, ending: null },
    { resolution: "recovered", ending: "Over after 1 hour." },
  ]);
  await live(20);
  expect(titles().at(-1)).toBe("Resolved: m: unusual heat");
});

it.each([
  [0, "1 minute"],
  [60, "1 hour"],
  [72, "72 minutes"],
  [125, "2 hours 5 minutes"],
  [72 * 60, "72 hours"],
  [217 * 60, "9 days 1 hour"],
])("words %i minutes as %s", (minutes, words) => {
  expect(readableDuration(minutes * MINUTE)).toBe(words);
});
