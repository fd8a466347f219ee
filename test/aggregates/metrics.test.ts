import { describe, expect, it } from "vitest";
import { aggregateBatch } from "../../shared/aggregates/aggregate-batch.js";
import { findUnfedMetrics } from "../../shared/aggregates/unfed-metrics.js";
import { meetsCondition } from "../../shared/events/meets-condition.js";
import { readPath } from "../../shared/events/read-path.js";
import { createPipeline, HOUR, START } from "../rig/pipeline.js";
import { createChance } from "../simulation/chance.js";
import { plainRequests, REQUESTS_MONITOR, requestSendings } from "../simulation/metrics.js";
import { at, measured, reasonsOf } from "./rig.js";

const watching = (metrics: object[], more = {}) =>
  createPipeline({ monitors: [{ id: "m", source: { type: "events" }, metrics, ...more }], now: START + 48 * HOUR });
const timestamp = at(0);

describe("paths", () => {
  it.each([
    [{ cpu: { load: 1 } }, "cpu.load", 1],
    [{ "cpu.load": 2, cpu: { load: 1 } }, "cpu.load", 2],
    [{ "cpu.load": null, cpu: { load: 0 } }, "cpu.load", 0],
    [{ "k8s.pod": { "cpu.load": 3 } }, "k8s.pod.cpu.load", 3],
    [{ cores: [{ load: 4 }] }, "cores.0.load", 4],
    [{ cpu: "busy" }, "cpu.length", undefined],
    [{ cpu: {} }, "cpu.constructor", undefined],
  ])("read %j at %s", (event, path, value) => expect(readPath(event, path)).toBe(value));

  it("name a metric's field and the group", async () => {
    const pipeline = watching([{ name: "load", aggregate: "max", field: "cpu.load" }], { groupBy: "host.name" });
    await pipeline.send([
      { timestamp, host: { name: "a" }, cpu: { load: 7 } },
      { timestamp, host: {} },
    ]);
    expect(await pipeline.points("load", { to: START + HOUR })).toMatchObject([{ group: "a", value: 7 }]);
    expect(await reasonsOf(pipeline)).toEqual([expect.stringContaining("host.name is missing")]);
  });
});

describe("where", () => {
  it.each([
    [500, [500, "500", "500.0"], [501, "0x1f4", undefined, [500]]],
    ["007", ["007"], [7, "7"]],
    [true, [true, "true"], [false, undefined]],
    [null, [undefined], [0, ""]],
    [{ gte: 500, lt: 600 }, [500, "599"], [499, 600, "many", undefined]],
    [{ gt: -1, lte: 0 }, [0], [-1, 0.1, "", undefined]],
    [{ in: ["a", 2] }, ["a", "2"], ["A", undefined]],
    [{ not: "test" }, ["live", undefined], ["test"]],
    [{ not: null }, [0], [undefined]],
    [{ not: { in: [1, 2] } }, [3], [2]],
    [{ contains: "Panne é" }, ["PANNE e\u0301!", ["x", "panne é"]], ["panne", {}, undefined]],
  ])("%j", (condition, met, unmet) => {
    expect([...met, ...unmet].filter((value) => meetsCondition(value, condition))).toEqual(met);
  });

  it("sees a post's text, language and sentiment", async () => {
    const pipeline = watching([
      { name: "outage", aggregate: "count", where: { text: { contains: "outage" } } },
      { name: "negative", aggregate: "count", where: { sentiment: { lt: 0.4 } } },
      { name: "spanish", aggregate: "sum", field: "favorite", where: { language: "es" } },
    ]);
    await pipeline.send([
      [
        { text: "This Outage is terrible, I hate it", favorite: 1 },
        { text: "Me encanta este servicio, es realmente maravilloso", favorite: 2 },
        { text: "I love it", sentiment: 0.1, lang: "es-MX", favorite: 4 },
        { text: "これは日本語の文章です", lang: "ja", favorite: 8 },
        { lang: "es", favorite: 16 },
      ].map((post) => ({ ...post, timestamp })),
    ]);
    expect(await measured(pipeline)).toMatchObject({
      outage: { value: 1 },
      negative: { value: 2 },
      spanish: { value: 22 },
    });
  });

  it("checks a field only in the events that it selects", async () => {
    const pipeline = watching([{ name: "heat", aggregate: "max", field: "value", where: { kind: "heat" } }]);
    await pipeline.send([
      { timestamp, kind: "door", value: "open" },
      { timestamp, kind: "heat", value: "warm" },
    ]);
    expect(await reasonsOf(pipeline)).toEqual([expect.stringContaining('value is "warm"')]);
  });
});

describe("increase", () => {
  it.each([
    [
      "the latest readings' difference",
      [
        [10, 20],
        [25, 32],
      ],
      12,
    ],
    ["0 for a meter that stands still", [[20], [20]], 0],
    ["nothing after a gap", [[10], [], [30]], null],
    [
      "nothing after a reset",
      [
        [10, 20],
        [25, 2],
      ],
      null,
    ],
    ["nothing when a reset has climbed past the old reading", [[10], [1, 15]], null],
    ["nothing when a reset lies within the bucket", [[1], [90, 5]], null],
    ["a value again in the bucket after a reset", [[90], [95, 2], [9]], 7],
  ])("is %s, in any order of arrival", async (_name, hours, value) => {
    const events = hours.flatMap((readings, hour) => readings.map((kwh, n) => ({ timestamp: at(hour + n / 4), kwh })));
    for (const sent of [events, events.toReversed(), events.map((event, id) => ({ ...event, id }))]) {
      const pipeline = watching([{ name: "used", aggregate: "increase", field: "kwh" }]);
      for (const event of sent) await pipeline.send([event]);
      expect((await measured(pipeline, hours.length - 1)).used!.value).toBe(value);
    }
  });
});

it("matches the plain calculation when events are late, corrected and delivered twice", async () => {
  const chance = createChance(1);
  let ids = 0;
  const sendings = Array.from({ length: 40 }, (_, hour) => requestSendings(chance, START + hour * HOUR, () => ids++));
  const sent = sendings
    .flat()
    .sort((a, b) => a.at - b.at)
    .map(({ body }) => body);
  const pipeline = createPipeline({ monitors: [REQUESTS_MONITOR], now: START + 48 * HOUR });
  while (pipeline.messages.length < sent.length) {
    await pipeline.send(sent.slice(pipeline.messages.length, pipeline.messages.length + 1 + chance.below(20)));
    await aggregateBatch(pipeline.services, { hub: "events", partition: "0", messages: pipeline.messages.slice(-30) });
  }
  const last = [...new Map(sent.map((event, index) => [event.id ?? index, event])).values()];
  const inHour = (hour: number) =>
    last.filter((event) => event.timestamp >= at(hour) && event.timestamp < at(hour + 1));
  for (let hour = 0; hour < 40; hour++) {
    const plain = REQUESTS_MONITOR.metrics.map(({ name }) => [
      name,
      plainRequests(name, inHour(hour), inHour(hour - 1)),
    ]);
    expect(await measured(pipeline, hour, "web.1")).toEqual(Object.fromEntries(plain));
  }
});

describe("a counted volume", () => {
  const metrics = [
    { name: "posts", aggregate: "count" },
    { name: "liked", aggregate: "count", where: { favorite: { gt: 0 } } },
    ...["sum", "avg"].map((aggregate) => ({ name: aggregate, aggregate, field: "favorite" })),
  ];
  const volume = (count: number) => ({ timestamp, spikewatch: { volume: count } });
  const sample = [0, 0, 6].map((favorite, id) => ({ timestamp, id, favorite }));

  it("is the count, and scales the totals of its sample", async () => {
    const pipeline = watching(metrics);
    await pipeline.send([volume(100), volume(40)]);
    expect(await measured(pipeline)).toMatchObject({
      posts: { value: 100 },
      liked: { value: null },
      sum: { value: null },
    });
    expect(await findUnfedMetrics(pipeline.services.storage, pipeline.monitor)).toEqual([]);
    await pipeline.send([...sample, volume(70)]);
    expect(await measured(pipeline)).toEqual({
      posts: { value: 100, count: 100 },
      liked: {
        value: 33,
        count: 1,
        sampleSize: 3,
        sway: { up: expect.closeTo(100 / 3), down: expect.closeTo(50 / 3) },
      },
      sum: { value: 200, count: 3, sampleSize: 3, sway: { up: 200, down: 100 } },
      avg: { value: 2, count: 3, sampleSize: 3, sway: { up: 2, down: 1 } },
    });
  });

  it("changes nothing once every post is there", async () => {
    const [counted, plain] = [watching(metrics), watching(metrics)];
    await Promise.all([counted.send([volume(2), volume(3), ...sample]), plain.send(sample)]);
    expect(await measured(counted)).toEqual(await measured(plain));
  });
});

describe("a second reading", () => {
  const metrics = [
    { name: "mood", aggregate: "avg", field: "sentiment" },
    { name: "angryLikes", aggregate: "sum", field: "favorite", where: { sentiment: { lt: 0.4 } } },
  ];
  const post = (id: number, favorite: number, reread?: true) => ({
    timestamp,
    id,
    text: `post ${id}`,
    lang: "en",
    favorite,
    spikewatch: { reread },
  });

  it.each([
    [metrics, undefined, ""],
    [metrics.slice(1), "language", "en"],
  ])("keeps its post's score, while a post that is new gets one (%#)", async (own, groupBy, group) => {
    const pipeline = watching(own, { groupBy });
    const scored: string[] = [];
    pipeline.services.scoreTexts = async (texts) =>
      texts.map(({ text }) => (scored.push(text), { language: "en", sentiment: 0.25 }));
    // These are more than the bucket's own row holds.
    const ids = Array.from({ length: 1200 }, (_, id) => id);
    await pipeline.send([ids.map((id) => post(id, 0))]);
    await pipeline.send([
      [...ids.map((id) => post(id, 1, true)), post(5000, 1, true), post(5001, 0), post(5001, 1, true)],
    ]);
    expect(scored.slice(1200)).toEqual(["post 5000", "post 5001"]);
    expect((await measured(pipeline, 0, group)).angryLikes).toEqual({ value: 1202, count: 1202 });
  });
});

describe("a metric that events do not feed", () => {
  const metrics = [
    { name: "load", aggregate: "sum", field: "cpu.lod" },
    { name: "errors", aggregate: "count", where: { status: { gte: 500 }, env: { not: "test" } } },
  ];
  const unfed = ({ services, monitor }: ReturnType<typeof watching>) => findUnfedMetrics(services.storage, monitor);

  it("is named with the fields that they do have, until one feeds it", async () => {
    const pipeline = watching(metrics);
    expect(await unfed(pipeline)).toEqual([]);
    await pipeline.send([{ cpu: { load: 1 }, status: 200, tags: ["a"] }]);
    const message =
      'Events arrive, but none has the field "cpu.lod" that the metric load reads. They have: cpu.load, status, tags.';
    expect(await unfed(pipeline)).toEqual([{ metric: "load", field: "cpu.lod", message }]);
    await pipeline.send([{ cpu: { lod: 1 } }]);
    expect(await unfed(pipeline)).toEqual([]);
  });

  it("is named when its field has been gone for twelve buckets, and not for a pause", async () => {
    const pipeline = watching(metrics);
    await pipeline.send([{ timestamp, "cpu.lod": 1, status: 200 }]);
    await pipeline.send([{ timestamp: at(11), "cpu.lod": 1, code: 200 }]);
    expect(await unfed(pipeline)).toEqual([]);
    await pipeline.send([{ timestamp: at(12), "cpu.lod": 1, code: 200 }]);
    expect(await unfed(pipeline)).toMatchObject([{ metric: "errors", field: "status" }]);
  });

  it("names only so many fields", async () => {
    const pipeline = watching(metrics);
    const fields = Array.from({ length: 5000 }, (_, n) => [`f${n}`, 1]);
    const deep = `{"a":${'{"":'.repeat(2000)}1${"}".repeat(2001)}`;
    await pipeline.send([Buffer.from(deep), Object.fromEntries(fields)]);
    expect((await unfed(pipeline))[0]!.message.length).toBeLessThan(300);
  });
});
