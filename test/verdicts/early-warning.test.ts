import { describe, expect, it } from "vitest";
import { detectBetweenHours } from "../../shared/app/detect-incidents.js";
import { publishEvents } from "../../shared/events/publish-events.js";
import { readDocument } from "../../shared/storage/documents.js";
import { detectionPlace } from "../../shared/verdicts/detection-state.js";
import { readCeilings } from "../../shared/verdicts/read-ceilings.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";

const metrics = ["count", "max", "min", "avg", "sum"].map((aggregate) => ({
  name: aggregate,
  aggregate,
  field: aggregate === "count" ? undefined : "heat",
}));
const hour = (index: number) => START + index * HOUR;
const eventsIn = (index: number, count: number, heat = (n: number) => 20 + ((n + index) % 7) / 10) =>
  Array.from({ length: count }, (_, n) => ({ timestamp: iso(hour(index) + n), heat: heat(n) + (index % 3) / 10 }));
const polled = { source: { type: "mastodon", hashtag: "azure" } };

/** Thirty ordinary hours have been judged, and it is five past the next. */
async function watch(settings: object = {}) {
  const pipeline = createPipeline({
    monitors: [{ id: "m", source: { type: "events" }, metrics, ...settings }],
    now: hour(30) + 3 * MINUTE,
  });
  const { services, monitor, clock } = pipeline;
  async function read(events: object[], from: number, to: number, covers: any[] = ["read"]) {
    await publishEvents(services.hubs.events, monitor, events as any[], monitor.pollMs ? [{ from, to, covers }] : []);
    await pipeline.aggregate();
  }
  await read(
    Array.from({ length: 30 }, (_, index) => eventsIn(index, 60 + ((index * 7) % 5))).flat(),
    hour(0),
    hour(30),
  );
  await pipeline.judge();
  clock.now += 2 * MINUTE;
  const at = (index: number) => pipeline.points(undefined, { from: hour(index), to: hour(index + 1) });
  return {
    ...pipeline,
    read,
    at,
    async flagged(index: number) {
      await detectBetweenHours(services);
      return (await at(index)).filter(({ isAnomaly }) => isAnomaly).map(({ metric }) => metric);
    },
  };
}

describe("an open bucket", () => {
  it("is an anomaly once its count has passed the band, and gets its verdict from the hourly run", async () => {
    const { send, flagged, at, clock, judge } = await watch();
    await send([eventsIn(30, 5)]);
    expect(await flagged(30)).toEqual([]);
    await send([eventsIn(30, 274)]);
    expect(await flagged(30)).toEqual(["count"]);
    await send([eventsIn(30, 1)]);
    expect((await at(30))[0]).toMatchObject({ value: 280, status: "open", partial: true, isAnomaly: true });

    clock.now = hour(31) + 2 * MINUTE;
    await flagged(30);
    expect((await at(30))[0]).toMatchObject({ status: "open", partial: true });
    clock.now += MINUTE;
    await judge();
    expect((await at(30))[0]).toMatchObject({ status: "anomaly" });
    expect((await at(30))[0]).not.toHaveProperty("partial");
  });

  it.each([
    [90, {}, ["max"]],
    [-90, {}, ["min"]],
    [90, { direction: "down" }, []],
    [-90, { direction: "up" }, []],
    [90, { minCount: 2 }, []],
  ])("with one reading of %d and %j warns of %j", async (heat, settings, expected) => {
    const { send, flagged } = await watch(settings);
    await send([eventsIn(30, 1, () => heat)]);
    expect(await flagged(30)).toEqual(expected);
  });

  it("stops being one when the event at fault is corrected", async () => {
    const { send, flagged, clock } = await watch();
    await send([{ id: "a", timestamp: iso(hour(30)), heat: 90 }]);
    expect(await flagged(30)).toEqual(["max"]);
    clock.now += MINUTE;
    await send([{ id: "a", timestamp: iso(hour(30)), heat: 20.5 }]);
    expect(await flagged(30)).toEqual([]);
  });
});

describe("a polled source", () => {
  it("warns on the lower bound of a bucket that stays incomplete, above the ceiling that it was told", async () => {
    const { read, flagged, at, clock, services, monitor } = await watch({ ...polled, metrics: [metrics[0]] });
    const ceiling = Math.floor((await readCeilings(services, monitor))(hour(30))!);
    await read(eventsIn(30, ceiling), hour(30), hour(30) + MINUTE);
    expect(await flagged(30)).toEqual([]);
    await read(eventsIn(30, 1), hour(30), hour(30) + MINUTE);
    clock.now = hour(33);
    expect(await flagged(30)).toEqual(["count"]);
    expect((await at(30))[0]).toMatchObject({ status: "incomplete", partial: true });
  });

  it("judges a drop only after the second reading", async () => {
    const { read, flagged, at, clock } = await watch({ ...polled, metrics: [metrics[0]] });
    clock.now = hour(31) + MINUTE;
    await read([], hour(30), hour(31), ["read", "provisional"]);
    expect(await flagged(30)).toEqual([]);
    expect(await at(30)).toMatchObject([{ status: "open" }]);
    await read([], hour(30), hour(31), ["confirmed"]);
    expect(await flagged(30)).toEqual(["count"]);
  });
});

it.each([{}, polled])("records since when the aggregator has stalled, for %j", async (settings) => {
  const { services, monitor, clock, aggregate } = await watch(settings);
  const stalledSince = async () =>
    (await detectBetweenHours(services), await readDocument(detectionPlace(services.storage, monitor))).stalledSince;
  await services.hubs.events.publish(eventsIn(30, 1), "");
  const since = (clock.now += 5 * MINUTE);
  expect(await stalledSince()).toBe(since);
  clock.now += 30 * MINUTE;
  expect(await stalledSince()).toBe(since);
  await aggregate();
  expect(await stalledSince()).toBeUndefined();
});
