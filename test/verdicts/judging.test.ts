import { describe, expect, it } from "vitest";
import { publishEvents } from "../../shared/events/publish-events.js";
import { detectionSchedule } from "../../shared/verdicts/detection-schedule.js";
import { readFreshVerdicts } from "../../shared/verdicts/fresh-verdicts.js";
import { shardOf } from "../../shared/series/shards.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";

const metrics = [
  { name: "posts", aggregate: "count" },
  { name: "likes", aggregate: "avg", field: "favorite" },
];
const pushed = { id: "m", source: { type: "events" }, metrics };
const polled = { id: "m", source: { type: "x", query: "#Azure" }, metrics };

const hour = (index: number) => START + index * HOUR;
const postsIn = (index: number, count: number, favorite = 5) =>
  Array.from({ length: count }, (_, n) => ({ timestamp: iso(hour(index) + n * 1000), id: `${index}-${n}`, favorite }));
const steady = (from: number, to: number) =>
  Array.from({ length: to - from }, (_, index) => postsIn(from + index, 60 + ((index * 7) % 5))).flat();
const statuses = (points: { status: string }[]) => points.map(({ status }) => status);
const repeat = (status: string, count: number) => Array<string>(count).fill(status);

type Pipeline = ReturnType<typeof createPipeline>;

async function freshOf({ services, monitor }: Pipeline) {
  const points = [];
  for await (const news of readFreshVerdicts(services.storage, shardOf(monitor, ""))) points.push(...news.points);
  return points;
}

describe("pushed events", () => {
  it("warms up for 11 buckets, judges the closed ones and leaves the current one open", async () => {
    const pipeline = createPipeline({ monitors: [pushed], now: hour(21) + 30 * MINUTE });
    await pipeline.send([...steady(0, 20), ...postsIn(20, 900), ...postsIn(21, 3)]);
    await pipeline.judge();

    const points = await pipeline.points("posts");
    expect(statuses(points)).toEqual([...repeat("warming-up", 11), ...repeat("normal", 9), "anomaly", "open"]);
    const spike = points[20]!;
    expect(spike).toMatchObject({ timestamp: iso(hour(20)), value: 900, count: 900, group: null, isAnomaly: true });
    expect(spike.expectedValue! + spike.upperMargin!).toBeLessThan(900);
    expect(points[21]).toMatchObject({ value: 3, expectedValue: null, isAnomaly: null, severity: null });
    expect(pipeline.lines.join("\n")).toMatch(/m posts at 2024-03-04 20:00 UTC: 900, expected .* anomaly/);
  });

  it("judges a count of nothing as 0, and calls an average of nothing empty", async () => {
    const pipeline = createPipeline({ monitors: [pushed], now: hour(31) + MINUTE });
    await pipeline.send(steady(0, 30));
    await pipeline.judge();
    expect(await pipeline.points(undefined, { from: hour(30), to: hour(31) })).toMatchObject([
      { metric: "posts", value: 0, status: "anomaly" },
      { metric: "likes", value: null, status: "empty", count: 0 },
    ]);
  });

  it("waits out the grace period", async () => {
    const pipeline = createPipeline({ monitors: [pushed], now: hour(20) - 4 });
    await pipeline.send(steady(0, 20));
    for (const [now, status] of [
      [hour(20) - 4, "open"],
      [hour(20) + 29_000, "open"],
      [hour(20) + 30_000, "normal"],
    ] as const) {
      pipeline.clock.now = now;
      await pipeline.judge();
      expect((await pipeline.points("posts"))[19]!.status).toBe(status);
    }
  });

  it("does not take a backlog on the hub for a dip", async () => {
    const pipeline = createPipeline({ monitors: [pushed], now: hour(20) + MINUTE });
    await pipeline.send(steady(0, 20));
    pipeline.clock.now = hour(20) + 50 * MINUTE;
    await pipeline.services.hubs.events.publish(steady(20, 21), "");
    pipeline.clock.now = hour(21) + 3 * MINUTE;
    await pipeline.judge();
    expect(statuses(await pipeline.points("posts")).slice(19)).toEqual(["normal", "open", "open"]);
    await pipeline.aggregate();
    await pipeline.judge();
    expect(statuses(await pipeline.points("posts")).slice(19)).toEqual(["normal", "normal", "open"]);
  });

  it("gives the same verdicts whether it ticks hourly, twice, or once at the end", async () => {
    const [often, once] = [0, 1].map(() => createPipeline({ monitors: [{ ...pushed, window: 24 }] })) as [
      Pipeline,
      Pipeline,
    ];
    for (let index = 0; index < 130; index++) {
      for (const pipeline of [often, once]) {
        pipeline.clock.now = hour(index + 1) + MINUTE;
        await pipeline.send(postsIn(index, index % 37 === 36 ? 200 : 10 + (index % 3), index % 5));
      }
      await Promise.all([often.judge(), often.judge()]);
    }
    await once.judge();
    expect(await often.points()).toEqual(await once.points());
    expect(statuses(await once.points("posts"))).toContain("anomaly");
    expect(await once.judge()).toMatchObject({ verdicts: 0 });
  });

  it("gives a new verdict after late events", async () => {
    const pipeline = createPipeline({ monitors: [pushed], now: hour(30) + MINUTE });
    await pipeline.send(steady(0, 30));
    await pipeline.judge();
    await pipeline.send(postsIn(25, 900));
    expect((await pipeline.points("posts"))[25]).toMatchObject({ value: 900, status: "open" });
    expect((await pipeline.points("posts", { asJudged: true }))[25]).toMatchObject({ value: 60, status: "normal" });
    expect(await pipeline.judge()).toMatchObject({ anomalies: 1 });
    expect((await pipeline.points("posts"))[25]).toMatchObject({ value: 900, status: "anomaly" });
  });

  it("passes over years of silence without storing them", async () => {
    const pipeline = createPipeline({ monitors: [{ ...pushed, granularity: "minutely", window: 15 }] });
    await pipeline.send([{ timestamp: "2019-04-24T09:39:40.000Z", favorite: 0 }]);
    await pipeline.judge();
    expect(pipeline.use.storageCalls).toBeLessThan(30);
    const points = await pipeline.points("posts");
    expect(points[0]).toMatchObject({ timestamp: "2019-04-24T09:39:00.000Z", value: 1 });
    expect(points[5000]).toMatchObject({ value: 0, status: "normal" });
    expect(points).toHaveLength(10_000);
  });

  it("keeps thin averages, the unwanted direction and counting noise from being anomalies", async () => {
    const rules = [
      { name: "thin", aggregate: "avg", field: "favorite", minCount: 5 },
      { name: "down", aggregate: "avg", field: "favorite", direction: "down" },
      { name: "both", aggregate: "avg", field: "favorite" },
    ];
    const pipeline = createPipeline({ monitors: [{ ...pushed, metrics: rules }], now: hour(21) + MINUTE });
    await pipeline.send([...steady(0, 20), ...postsIn(20, 2, 5000)]);
    await pipeline.judge();
    expect(statuses(await pipeline.points(undefined, { from: hour(20), to: hour(21) }))).toEqual([
      "empty",
      "normal",
      "anomaly",
    ]);

    const quiet = createPipeline({ monitors: [pushed], now: hour(31) + MINUTE });
    await quiet.send([...postsIn(0, 1), ...postsIn(28, 1), ...postsIn(30, 2)]);
    expect(await quiet.judge()).toMatchObject({ anomalies: 0 });
  });

  it("judges recent history again when the settings change", async () => {
    const pipeline = createPipeline({ monitors: [pushed], now: hour(21) + MINUTE });
    await pipeline.send([...steady(0, 20), ...postsIn(20, 900)]);
    await pipeline.judge();
    pipeline.monitor.metrics[0]!.direction = "down";
    await pipeline.judge();
    expect((await pipeline.points("posts"))[20]!.status).toBe("normal");
  });

  it("calls the time when nothing was listening incomplete", async () => {
    const pipeline = createPipeline({ monitors: [pushed], now: hour(25) + MINUTE });
    const outage = { from: hour(20) + MINUTE, to: hour(23) + MINUTE, covers: ["outage" as const] };
    await publishEvents(
      pipeline.services.hubs.events,
      pipeline.monitor,
      [...steady(0, 20), ...steady(24, 25)],
      [outage],
    );
    await pipeline.aggregate();
    await pipeline.judge();
    expect(statuses(await pipeline.points("posts")).slice(19)).toEqual([
      "normal",
      ...repeat("incomplete", 4),
      "normal",
      "open",
    ]);
  });
});

describe("a polled source", () => {
  async function read(pipeline: Pipeline, from: number, to: number, covers: any[], events = steady(from, to)) {
    await publishEvents(pipeline.services.hubs.events, pipeline.monitor, events, [
      { from: hour(from), to: hour(to), covers },
    ]);
    await pipeline.aggregate();
    await pipeline.judge();
  }

  it("shows an outage as incomplete, and judges it once the source has caught up", async () => {
    const pipeline = createPipeline({ monitors: [polled], now: hour(23) + MINUTE });
    await read(pipeline, 0, 20, ["read"]);
    const points = await pipeline.points("posts");
    expect(statuses(points).slice(19)).toEqual(["normal", "incomplete", "incomplete", "open", "open"]);
    expect(points[20]!.value).toBeNull();
    await read(pipeline, 20, 23, ["read"]);
    expect(statuses(await pipeline.points("posts")).slice(19)).toEqual([...repeat("normal", 4), "open"]);
  });

  it("shows backfilled likes but keeps them out of the baseline, and waits for the second reading", async () => {
    const pipeline = createPipeline({ monitors: [polled], now: hour(43) + MINUTE });
    await read(
      pipeline,
      0,
      30,
      ["read", "lateLikes", "history"],
      steady(0, 30).map((post) => ({ ...post, favorite: 900 })),
    );
    await read(pipeline, 30, 43, ["read"]);
    await read(pipeline, 30, 42, ["likes"]);
    const likes = await pipeline.points("likes");
    expect(statuses(likes)).toEqual([...repeat("warming-up", 41), "normal", "open", "open"]);
    expect(likes[29]!.value).toBe(900);
    expect(likes[41]!.expectedValue).toBeCloseTo(5);
  });

  it("makes news of history only where it is anomalous, and never as live", async () => {
    const pipeline = createPipeline({ monitors: [polled], now: hour(21) + MINUTE });
    await read(pipeline, 0, 21, ["read", "history"], [...steady(0, 20), ...postsIn(20, 900)]);
    pipeline.clock.now += HOUR;
    await read(pipeline, 21, 22, ["read"]);
    expect(await freshOf(pipeline)).toMatchObject([
      { timestamp: iso(hour(20)), status: "anomaly", live: false },
      { timestamp: iso(hour(21)), live: true },
    ]);
  });
});

it("runs hourly unless a monitor has finer buckets", () => {
  const scheduleFor = (extra: object) =>
    detectionSchedule(createPipeline({ monitors: [{ ...pushed, ...extra }] }).services.monitors);
  expect(scheduleFor({})).toBe("0 3 * * * *");
  expect(scheduleFor({ granularity: "minutely", customInterval: 120 })).toBe("0 3 * * * *");
  expect(scheduleFor({ granularity: "minutely", customInterval: 5 })).toBe("45 * * * * *");
});
