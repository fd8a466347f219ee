import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { listDeadLetters, readDeadLetter } from "../../shared/events/dead-letters.js";
import { aggregateBatch } from "../../shared/aggregates/aggregate-batch.js";
import { addExactly, roundSum } from "../../shared/aggregates/exact-sum.js";
import { readTopics } from "../../shared/aggregates/read-topics.js";
import { unpack } from "../../shared/storage/pack.js";
import { memoryStorage } from "../rig/memory-storage.js";
import { createPipeline, HOUR, iso, START } from "../rig/pipeline.js";
import { reasonsOf, type Pipeline } from "./rig.js";

const metrics = [
  { name: "count", aggregate: "count" },
  ...["sum", "avg", "min", "max"].map((aggregate) => ({ name: aggregate, aggregate, field: "favorite" })),
];
const posts = { id: "posts", source: { type: "events" }, metrics };
const devices = { ...posts, id: "devices", groupBy: "deviceId" };
const timestamp = iso(START);

async function valuesOf(pipeline: Pipeline, groups?: string[]) {
  const points = await pipeline.points(undefined, { from: START, to: START + HOUR, groups });
  return Object.fromEntries(points.map(({ metric, value }) => [metric, value]));
}

const deliver = (pipeline: Pipeline, from: number, to?: number, partition = "0") =>
  aggregateBatch(pipeline.services, { hub: "events", partition, messages: pipeline.messages.slice(from, to) });

describe("counting once", () => {
  it("lets the values enqueued last replace a post's earlier ones, its maximum included", async () => {
    const pipeline = createPipeline({ monitors: [posts] });
    await pipeline.send([
      { timestamp, id: "a", favorite: 90 },
      { timestamp, id: "b", favorite: 4 },
    ]);
    expect(await pipeline.send([{ timestamp, id: "a", favorite: 2 }])).toMatchObject({ events: 1, duplicates: 1 });
    await deliver(pipeline, 0, 2);
    expect(await valuesOf(pipeline)).toEqual({ count: 2, sum: 6, avg: 3, min: 2, max: 4 });
  });

  it("counts events without an id by their place on the hub, also after the hub is re-created", async () => {
    const pipeline = createPipeline({ monitors: [posts] });
    await pipeline.services.hubs.events.publish(Array(6).fill({ timestamp, favorite: 1 }), "");
    for (const [from, to] of [
      [0, 3],
      [0, 3],
      [1, 5],
      [0, 6],
    ])
      await deliver(pipeline, from!, to);
    expect((await valuesOf(pipeline)).count).toBe(6);
    await deliver(pipeline, 0, 2, "1");
    pipeline.messages.length = 0;
    pipeline.clock.now += 60_000;
    await pipeline.services.hubs.events.publish([[{ timestamp }, { timestamp }]], "");
    await deliver(pipeline, 0);
    await deliver(pipeline, 0);
    expect((await valuesOf(pipeline)).count).toBe(10);
  });

  it("matches a plain calculation under any overlap of two instances' batches", async () => {
    const event = fc.record({
      id: fc.option(fc.nat(2500).map(String), { nil: undefined }),
      favorite: fc.integer({ min: -50, max: 50 }),
    });
    const cuts = fc.array(fc.tuple(fc.integer({ min: 1, max: 1500 }), fc.nat(400)), { minLength: 1, maxLength: 5 });
    const property = fc.asyncProperty(
      fc.array(event, { minLength: 1, maxLength: 4000, size: "max" }),
      cuts,
      cuts,
      async (events, ...plans) => {
        const storage = memoryStorage();
        const instances = plans.map(() => createPipeline({ monitors: [posts], storage }));
        await Promise.all(
          instances.map(async (pipeline, index) => {
            await pipeline.services.hubs.events.publish(
              events.map((each) => ({ ...each, timestamp })),
              "",
            );
            for (let done = 0, step = 0; done < events.length; step++) {
              const [size, back] = plans[index]![step % plans[index]!.length]!;
              await deliver(pipeline, Math.max(0, done - back), (done += size + 50));
            }
          }),
        );
        const likes = [...new Map(events.map(({ id, favorite }, index) => [id ?? index, favorite])).values()];
        const sum = likes.reduce((a, b) => a + b);
        const expected = {
          count: likes.length,
          sum,
          avg: sum / likes.length,
          min: Math.min(...likes),
          max: Math.max(...likes),
        };
        expect(await valuesOf(instances[0]!)).toEqual(expected);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it("sums without rounding, in any order", () => {
    const sumOf = (values: number[]) =>
      roundSum(values.reduce<number[]>((sum, value) => (addExactly(sum, value), sum), []));
    // Python's math.fsum gives these.
    expect(sumOf([1e100, 1, -1e100])).toBe(1);
    expect(sumOf(Array(10).fill(0.1))).toBe(1);
    expect(sumOf([1e-16, 1, 1e16])).toBe(10000000000000002);
    const values = fc.array(fc.double({ min: -1e100, max: 1e100, noNaN: true }));
    fc.assert(
      fc.property(values, (list) => sumOf(list) === sumOf(list.toReversed())),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe("bodies", () => {
  it("takes objects, arrays and plain text, and routes by monitor", async () => {
    const pipeline = createPipeline({ monitors: [posts, { ...posts, id: "other" }] });
    const longIds = Buffer.from(`[{"id":1300000000000000001},{"id":1300000000000000002},{"id":"1300000000000000002"}]`);
    const texts = [Buffer.from("[Breaking] Azure is down"), Buffer.from("42"), "quoted"];
    await pipeline.send([
      { timestamp: "2024-03-04 01:10:00+01", favorite: "7" },
      { timestamp: String(START / 1000 + 5), favorite: " -.5e1 " },
      longIds,
      ...texts,
      { monitor: "other" },
    ]);
    expect(await valuesOf(pipeline)).toMatchObject({ count: 7, sum: 2 });
    expect(await reasonsOf(pipeline)).toEqual([]);
  });

  it.each([
    [Buffer.from('{"timestamp": '), "not valid JSON"],
    [Buffer.from([0xff, 0xfe, 0x41]), "not UTF-8"],
    [Buffer.alloc(0), "empty"],
    [{ timestamp: "2024-02-30T00:00:00Z" }, "timestamp is"],
    [{ timestamp: "2031-01-01T00:00:00Z" }, "in the future"],
    [{ favorite: "many" }, 'favorite is "many"'],
    [Buffer.from('{"favorite":1e999}'), "favorite is a number beyond ±1e308"],
    [{ favorite: "0x10" }, 'favorite is "0x10", but it must be a decimal number'],
    [gzipSync("{}"), "compressed with gzip"],
    [{ timestamp: 0 }, "timestamp is 0, but as epoch seconds or milliseconds that is before 2000"],
    [{ timestamp: 20261220 }, "before 2000"],
    [{ timestamp: "202612201230" }, "before 2000"],
    [{ timestamp: "20261220" }, "it must be a time since 1970 such as"],
    [{ timestamp: "1970-01-01T00:00:12Z" }, "a clock that was never set"],
    [{ spikewatch: { volume: -1 } }, "it must be a count"],
    [{ monitor: "nope" }, "the monitors are posts"],
    [{ id: { a: 1 } }, "id is a list or object"],
    [Buffer.from(`[{"id":${"[".repeat(50_000)}${"]".repeat(50_000)}},{"id":"good"}]`), "id is a list or object"],
    [[7], "must be a JSON object"],
  ])("sets unreadable event %# aside with its reason while the rest counts", async (body, reason) => {
    const pipeline = createPipeline({ monitors: [posts] });
    expect(await pipeline.send([{ id: "good" }, body, { id: "also good" }])).toMatchObject({ deadLetters: 1 });
    await deliver(pipeline, 0);
    expect((await valuesOf(pipeline)).count).toBe(2);
    expect(await reasonsOf(pipeline)).toEqual([expect.stringContaining(reason)]);
  });

  it("keeps the whole of a dead letter that is larger than a row", async () => {
    const pipeline = createPipeline({ monitors: [posts] });
    const body = Buffer.alloc(1_048_000, 0xff);
    await pipeline.send([body]);
    const { value } = await listDeadLetters(pipeline.services.storage).next();
    expect((await readDeadLetter(pipeline.services.storage, value.id))!.body.equals(body)).toBe(true);
  });

  it("keeps a source's simulated events out of the real series", async () => {
    const pipeline = createPipeline({ monitors: [posts] });
    await pipeline.send([{ spikewatch: { simulated: true } }, { spikewatch: { simulated: false, weight: 40 } }]);
    expect((await valuesOf(pipeline)).count).toBe(40);
  });
});

describe("text", () => {
  it("scores sentiment, groups by language, and leaves what it cannot score out of the average", async () => {
    const monitor = {
      ...posts,
      groupBy: "language",
      metrics: [{ name: "mood", aggregate: "avg", field: "sentiment" }],
    };
    const pipeline = createPipeline({ monitors: [monitor] });
    await pipeline.send([{ text: "Azure is the greatest!" }, { text: "これは日本語の文章です", lang: "ja" }]);
    expect((await valuesOf(pipeline, ["en"])).mood).toBeGreaterThan(0.6);
    expect((await valuesOf(pipeline, ["ja"])).mood).toBeNull();
  });

  it("stores frequent terms and the most-liked ids, but no single post's words", async () => {
    const storage = memoryStorage();
    const pipeline = createPipeline({ monitors: [posts], storage });
    for (const [id, word] of ["walrus", "pelican", "gazelle", "ocelot"].entries()) {
      await pipeline.send([{ id: `p${id}`, favorite: id, text: `Outage again, ${word}` }]);
    }
    const topics = (await readTopics(storage, pipeline.monitor, [""], [START, START + HOUR])).get("")!.get(START)!;
    expect(topics.terms.filter(({ term }) => term).map(({ posts, term }) => [term, posts])).toEqual([["outage", 4]]);
    expect(topics.mostLiked).toEqual([
      { id: "p3", likes: 3 },
      { id: "p2", likes: 2 },
      { id: "p1", likes: 1 },
    ]);
    const stored = storage.entities().flatMap(({ body0, bulk0 }) => [body0, bulk0].filter(Boolean).map(unpack));
    expect(JSON.stringify(stored)).not.toMatch(/walrus|ocelot/);
  });
});

describe("groups", () => {
  it("takes any text as a group's name", async () => {
    const names = ["a/b\\c#d?e", "__proto__", "it's", "\u0000\n", "温度計 🌡", "x".repeat(2000), "A", "a"];
    const pipeline = createPipeline({ monitors: [devices] });
    await pipeline.send(names.map((deviceId, favorite) => ({ deviceId, favorite, id: "same" })));
    for (const [index, name] of names.entries()) expect((await valuesOf(pipeline, [name])).max).toBe(index);
  });

  it("refuses groups beyond the limit, and events without one", async () => {
    const pipeline = createPipeline({ monitors: [{ ...devices, maxGroups: 2 }] });
    await pipeline.send([{ deviceId: "a" }, { deviceId: "b" }, { deviceId: "c" }, { deviceId: "a" }, {}]);
    expect((await pipeline.points("count")).map(({ group, value }) => [group, value])).toEqual([
      ["a", 2],
      ["b", 1],
    ]);
    expect(await reasonsOf(pipeline)).toEqual([
      expect.stringContaining("limit of 2 groups"),
      expect.stringContaining("deviceId is missing"),
    ]);
  });

  it("believes IoT Hub, not the device, about who sent a message and when", async () => {
    const pipeline = createPipeline({ monitors: [devices] });
    const body = JSON.stringify({
      id: "thermometer",
      deviceId: "other",
      timestamp: "2001-01-01T00:00:00Z",
      favorite: 3,
    });
    const messages = [true, true, false].map((isTelemetry, sequence) => ({
      body,
      sequence,
      enqueuedAt: START,
      device: { id: "d1", isTelemetry },
    }));
    await aggregateBatch(pipeline.services, { hub: "iot", partition: "0", messages });
    expect(await pipeline.points("sum")).toMatchObject([{ group: "d1", timestamp, value: 6 }]);
  });
});

describe("Azure's limits", () => {
  const scrambled = (n: number) =>
    (Math.imul(n, 2654435761) >>> 0).toString(16) + (Math.imul(n, 40503) >>> 0).toString(36);

  it.each([
    ["rising", (n: number) => String(1300000000000000000n + BigInt(n) * 4194304123n)],
    ["random", scrambled],
  ])("hold for an hour of 200,000 posts with %s ids", async (_name, idOf) => {
    const pipeline = createPipeline({ monitors: [posts] });
    for (let first = 0; first < 200_000; first += 20_000) {
      await pipeline.send([
        Array.from({ length: 20_000 }, (_, n) => ({ id: idOf(first + n), favorite: (first + n) % 10 })),
      ]);
    }
    await pipeline.send([Array.from({ length: 2000 }, (_, n) => ({ id: idOf(n * 100), favorite: 10 }))]);
    expect(await valuesOf(pipeline)).toEqual({ count: 200_000, sum: 920_000, avg: 4.6, min: 0, max: 10 });
  });

  it("hold for the longest ids", async () => {
    const pipeline = createPipeline({ monitors: [posts] });
    const idOf = (n: number) => Array.from({ length: 32 }, (_, part) => scrambled(n * 32 + part)).join("");
    await pipeline.send([Array.from({ length: 12_000 }, (_, n) => ({ id: idOf(n), favorite: 1 }))]);
    expect((await valuesOf(pipeline)).count).toBe(12_000);
  });

  it("needs few storage calls for a batch of 1,000 events", async () => {
    const [oneHour, manyDevices] = [posts, devices].map((monitor) => createPipeline({ monitors: [monitor] })) as [
      Pipeline,
      Pipeline,
    ];
    const batch = Array.from({ length: 1000 }, (_, n) => ({ id: String(n), deviceId: `device-${n}`, favorite: 1 }));
    await Promise.all([oneHour.send(batch), manyDevices.send(batch)]);
    expect(oneHour.use.storageCalls).toBeLessThanOrEqual(10);
    expect(manyDevices.use.storageCalls).toBeLessThanOrEqual(100);
  });
});
