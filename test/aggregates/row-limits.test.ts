import fc from "fast-check";
import { expect, it } from "vitest";
import { aggregateBatch } from "../../shared/aggregates/aggregate-batch.js";
import { packPage, pageKey } from "../../shared/aggregates/aggregate-rows.js";
import { foldIds } from "../../shared/aggregates/fold-ids.js";
import { admitGroups, readGroups, updateGroups } from "../../shared/aggregates/groups.js";
import { compareKeys, summarisePage, totalEntries, type Entry } from "../../shared/aggregates/id-pages.js";
import { mergeTotals } from "../../shared/aggregates/totals.js";
import { shardOf, shardsOf } from "../../shared/series/shards.js";
import { toEntity } from "../../shared/storage/entity.js";
import { ROW_BYTES } from "../../shared/storage/limits.js";
import { checkTransaction } from "../rig/azure-limits.js";
import { denseName, namesInOneShard } from "../rig/names.js";
import { createPipeline, HOUR, START } from "../rig/pipeline.js";
import { at, measured, reasonsOf } from "./rig.js";

const monitor = { id: "m", source: { type: "events" }, groupBy: "g", metrics: [{ name: "n", aggregate: "count" }] };
const timestamp = at(0);

it("makes dead letters of the new events of a bucket that is full, and counts the next bucket", async () => {
  const pipeline = createPipeline({ monitors: [monitor], now: START + HOUR });
  const [first, ...names] = namesInOneShard(pipeline.monitor, 181, 2048);
  await pipeline.send([
    { g: first, timestamp },
    { g: first, timestamp, id: "a" },
  ]);
  await pipeline.services.hubs.events.publish([names.map((g) => ({ g, timestamp })), { g: first }], "");
  const record = await aggregateBatch(pipeline.services, {
    hub: "events",
    partition: "0",
    messages: pipeline.messages,
  });
  expect(record).toMatchObject({ events: 183, duplicates: 2, deadLetters: 180 });
  expect([...new Set(await reasonsOf(pipeline))]).toEqual([expect.stringContaining("is full")]);
  expect(await pipeline.points("n", { groups: [first!] })).toMatchObject([{ value: 2 }, { value: 1 }]);
});

it("admits groups only while their names fit in one transaction", async () => {
  const pipeline = createPipeline({ monitors: [monitor] });
  const { storage } = pipeline.services;
  const names = Array.from({ length: 700 }, (_, seed) => denseName(seed, 2048));
  const admitted = await admitGroups(storage, pipeline.monitor, new Set(names));
  expect(admitted.size).toBeGreaterThan(300);
  expect(admitted.size).toBeLessThan(700);
  await updateGroups(storage, pipeline.monitor, (groups) => groups.slice(-2));
  expect(await readGroups(storage, pipeline.monitor)).toEqual([...admitted].slice(-2));
});

it("has room for 2,000 groups with names of 400 characters and 20 metrics", async () => {
  const fields = Array.from({ length: 20 }, (_, n) => `field${n}`);
  const metrics = fields.map((field) => ({ name: field, aggregate: "avg", field }));
  const pipeline = createPipeline({ monitors: [{ ...monitor, metrics }] });
  const names = Array.from({ length: 2000 }, (_, seed) => denseName(seed, 400));
  await admitGroups(pipeline.services.storage, pipeline.monitor, new Set(names));
  expect(await readGroups(pipeline.services.storage, pipeline.monitor)).toEqual(names);

  const fullest = [...shardsOf(pipeline.monitor, names).values()].sort((a, b) => b.length - a.length)[0]!;
  let n = 0;
  const event = (g: string, id?: string) => ({
    g,
    id,
    ...Object.fromEntries(fields.map((field) => [field, Math.sin(++n)])),
  });
  const events = fullest.flatMap((g) => [event(g), event(g), ...["a", "b", "c", "d"].map((id) => event(g, id))]);
  expect(await pipeline.send([events])).toMatchObject({ deadLetters: 0 });
  expect((await measured(pipeline, 0, fullest[0])).field19!.count).toBe(6);
});

it("counts one long name among ids that are sent again to every page of a large bucket", async () => {
  const pipeline = createPipeline({ monitors: [monitor] });
  const sharesShard = (name: string) => shardOf(pipeline.monitor, name) === shardOf(pipeline.monitor, "a");
  const long = Array.from({ length: 200 }, (_, n) => `b${n}`.padEnd(2012, "x")).find(sharesShard);
  await pipeline.send([Array.from({ length: 122_000 }, (_, id) => ({ g: "a", id }))]);
  const again = Array.from({ length: 120 }, (_, n) => ({ g: "a", id: n * 1000 }));
  expect(await pipeline.send([[...again, { g: long, id: 1 }]])).toMatchObject({ duplicates: 120, deadLetters: 0 });
  expect([(await measured(pipeline, 0, "a")).n!.value, (await measured(pipeline, 0, long)).n!.value]).toEqual([
    122_000, 1,
  ]);
});

it("fits every write of ids into a transaction, whatever the lengths of ids and names", () => {
  const dense = Array.from({ length: 30 }, (_, seed) => denseName(seed, 10_000)).join("");
  const text = (seed: number, length: number) => dense.substr((seed * 7919) % 290_000, length);
  const burst = fc.record({
    // The pages near a transaction's last rows are the ones that matter.
    page: fc.oneof(fc.nat(119), fc.integer({ min: 80, max: 100 })),
    count: fc.constantFrom(1, 1, 80, 400),
    name: fc.constantFrom(0, 400, 2040),
    id: fc.constantFrom(1, 40, 500),
  });
  const property = fc.property(fc.array(burst, { minLength: 2, maxLength: 6 }), (bursts) => {
    const entry = (group: string, id: string, enqueuedAt: number): Entry => ({
      group,
      id,
      enqueuedAt,
      partition: "0",
      sequence: 0,
      weight: 1,
      values: {},
    });
    const groupOf = (page: number) => String(page).padStart(3, "0");
    // A page that a burst falls into is full of short ids. The others are nearly empty, which keeps the test quick.
    const pages = Array.from({ length: 120 }, (_, page) =>
      Array.from({ length: bursts.some((each) => each.page + 1 === page) ? 1000 : 1 }, (_, id) =>
        entry(groupOf(page), String(id), 0),
      ),
    );
    const stored = new Map(
      pages.map((page, n) => [pageKey(0, n), { key: pageKey(0, n), etag: "", body: packPage(page) }]),
    );
    const index = { pages: pages.map((page, n) => summarisePage(n, page)), tail: [] };
    const fresh = bursts.flatMap(({ page, count, name, id }, b) =>
      Array.from({ length: count }, (_, n) =>
        entry(`${groupOf(page)}-${text(n % 90, name)}`, `${b}-${n}-${text(n + 100, id)}`, 1),
      ),
    );
    const sent = [...pages.map(([first]) => ({ ...first!, enqueuedAt: 1 })), ...fresh].sort(compareKeys);

    for (let rest = sent.map((each) => ({ entry: each, event: {} as never })); rest.length > 0;) {
      const folded = foldIds(0, index, rest, stored);
      const others = [
        { key: "bucket", body: Buffer.alloc(ROW_BYTES) },
        { key: "changed", body: Buffer.alloc(100) },
      ];
      checkTransaction([...others, ...folded.pageWrites].map((change) => toEntity("shard", change)));
      expect(folded.rest.length).toBeLessThan(rest.length);
      for (const change of folded.pageWrites) stored.set(change.key, { ...change, etag: "" } as never);
      rest = folded.rest as typeof rest;
    }
    const totals = mergeTotals([...index.pages.map((page) => page.totals), totalEntries(index.tail)]);
    expect([...totals.values()].reduce((sum, { events }) => sum + events, 0)).toBe(pages.flat().length + fresh.length);
  });
  fc.assert(property, { seed: 1, numRuns: 12 });
});
