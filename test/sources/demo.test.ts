import { beforeAll, describe, expect, it } from "vitest";
import type { Point } from "../../shared/series/point.js";
import { overheatingAt } from "../../shared/sources/demo/devices.js";
import { HAPPENINGS, postsAbout, type Happening } from "../../shared/sources/demo/posts.js";
import { ingest } from "../../shared/sources/ingest.js";
import { openSource } from "../../shared/sources/open-source.js";
import { countIncidents } from "../../web/preview/count-incidents.js";
import { rejudge } from "../../web/preview/rejudge.js";
import { createPipeline, HOUR, MINUTE, START } from "../rig/pipeline.js";

const posts = {
  id: "demo",
  source: { type: "demo" },
  metrics: [
    { name: "likes", aggregate: "avg", field: "favorite" },
    { name: "posts", aggregate: "count" },
    { name: "sentiment", aggregate: "avg", field: "sentiment", direction: "down" },
  ],
};
const devices = {
  id: "devices",
  source: { type: "demo", stream: "devices" },
  groupBy: "deviceId",
  granularity: "minutely",
  window: 15,
  metrics: [{ name: "temperature", aggregate: "max", field: "temperature" }],
};

async function start(monitor: object, now: number) {
  const pipeline = createPipeline({ monitors: [monitor], now });
  const { events } = await ingest(pipeline.services);
  await pipeline.aggregate();
  await pipeline.judge();
  return { ...pipeline, events };
}

describe.each([40, 120])("the demo's posts, started at hour %i", (hour) => {
  const now = START + hour * HOUR + 20 * MINUTE;
  const isInView = ({ timestamp }: Point) => Date.parse(timestamp) >= now - 7 * 24 * HOUR;
  const isPartOf = (happening: Happening, { timestamp }: Point) =>
    postsAbout(happening, Date.parse(timestamp) / HOUR) > 0;
  let demo: Awaited<ReturnType<typeof start>>;
  beforeAll(async () => void (demo = await start(posts, now)));

  it("have a weekly rhythm that is learnt from the backfill", async () => {
    const afternoons = (await demo.points("posts")).filter(
      (point) => isInView(point) && /T1[3-7]/.test(point.timestamp),
    );
    const expectedOn = (days: number[]) => {
      const chosen = afternoons.filter(({ timestamp }) => days.includes(new Date(timestamp).getUTCDay()));
      return chosen.reduce((sum, { expectedValue }) => sum + expectedValue!, 0) / chosen.length;
    };
    expect(expectedOn([6, 0])).toBeLessThan(0.7 * expectedOn([1, 2, 3, 4]));
  });

  it("show a long outage that is anomalous to its end, and a launch, and little else", async () => {
    const week = (await demo.points()).filter((point) => isInView(point) && point.status !== "open");
    const outage = week.filter((point) => point.metric !== "likes" && isPartOf(HAPPENINGS.outage, point));
    expect(outage.length).toBeGreaterThanOrEqual(20);
    expect(outage.filter(({ isAnomaly }) => !isAnomaly)).toEqual([]);
    const anomalies = week.filter(({ isAnomaly }) => isAnomaly);
    expect(anomalies.some((point) => point.metric === "likes" && isPartOf(HAPPENINGS.launch, point))).toBe(true);
    const unplanted = anomalies.filter((point) => !Object.values(HAPPENINGS).some((each) => isPartOf(each, point)));
    expect(unplanted.length).toBeLessThanOrEqual(2);
  });

  it("have events small enough that the sensitivity matters", async () => {
    const { monitor } = demo;
    const series = await Promise.all(monitor.metrics.map(({ name }) => demo.points(name)));
    const incidentsAt = (sensitivity: number) => {
      const points = monitor.metrics.flatMap((metric, at) => [
        ...rejudge(series[at]!, metric, { ...monitor, sensitivity }),
      ]);
      return countIncidents(points.filter(isInView), monitor);
    };
    expect(incidentsAt(50)).toBeLessThan(incidentsAt(95));
    expect(incidentsAt(95)).toBeLessThan(incidentsAt(99));
  });
});

describe("the demo source", () => {
  it("gives a tenth of the posts about half of the likes", async () => {
    const { services, monitor } = createPipeline({ monitors: [posts] });
    const { events } = await openSource(services, monitor).read({ from: START, to: START + 48 * HOUR });
    const likes = events.map(({ favorite }) => favorite as number).sort((a, b) => b - a);
    const sum = (list: number[]) => list.reduce((total, each) => total + each, 0);
    expect(sum(likes.slice(0, likes.length / 10)) / sum(likes)).toBeGreaterThan(0.45);
  });

  it("shows one device overheating, and the others quiet", async () => {
    const { points } = await start(devices, START + 15_000);
    const all = await points();
    expect(new Set(all.map(({ group }) => group)).size).toBe(4);
    const anomalies = all.filter(({ isAnomaly }) => isAnomaly);
    expect(anomalies.length).toBeGreaterThan(0);
    for (const { timestamp } of anomalies) expect(overheatingAt(Date.parse(timestamp) / MINUTE)).toBeGreaterThan(0);
  });

  it.each([posts, devices])("gives the same events however the time is cut up: $id", async (config) => {
    const { services, monitor } = createPipeline({ monitors: [config] });
    const read = async (from: number, to: number) =>
      (await openSource(services, monitor).read({ from: START + from * MINUTE, to: START + to * MINUTE })).events;
    const whole = await read(0, 450);
    expect(whole.length).toBeGreaterThan(50);
    const lines = (events: object[]) => events.map((event) => JSON.stringify(event)).sort();
    expect(lines([...(await read(0, 37)), ...(await read(37, 450))])).toEqual(lines(whole));
  });

  it.each([posts, devices])("fills enough daily buckets to judge from a bounded backfill: $id", async (config) => {
    const { points, events } = await start({ ...config, granularity: "daily", window: 500 }, START + HOUR);
    expect(events).toBeLessThan(30_000);
    expect((await points()).some(({ expectedValue }) => expectedValue !== null)).toBe(true);
  });
});
