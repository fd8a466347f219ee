import { expect, it } from "vitest";
import { TooManyPointsError } from "../../shared/verdicts/limit-points.js";
import { writeRows } from "../../shared/storage/rows.js";
import { scanVerdicts, verdictRows } from "../../shared/verdicts/verdict-rows.js";
import { readFreshVerdicts } from "../../shared/verdicts/fresh-verdicts.js";
import { shardOf } from "../../shared/series/shards.js";
import { denseName, namesInOneShard } from "../rig/names.js";
import { createPipeline, iso, MINUTE, START } from "../rig/pipeline.js";

const monitor = {
  id: "m",
  source: { type: "events" },
  granularity: "minutely",
  window: 12,
  metrics: [{ name: "n", aggregate: "count" }],
};
const minute = (index: number) => START + index * MINUTE;

it("refuses too many points before it reads their rows, judged or not", async () => {
  const pipeline = createPipeline({ monitors: [{ ...monitor, groupBy: "g" }], now: minute(60_000) });
  const times = Array.from({ length: 60 }, (_, index) => iso(minute(index * 1000)));
  await pipeline.send([
    times.flatMap((timestamp) => namesInOneShard(pipeline.monitor, 5, 4).map((g) => ({ g, timestamp }))),
  ]);
  const { aggregates } = pipeline.services.storage;
  const { list } = aggregates;
  let rows = 0;
  aggregates.list = (...query) => list(...query).then((found) => ((rows += found.length), found));
  await expect(pipeline.points()).rejects.toThrow(TooManyPointsError);
  expect(rows).toBeLessThan(10);
  expect(await pipeline.points("n", { to: minute(100) })).toHaveLength(500);
});

it("refuses too many points that only reading reveals", async () => {
  const pipeline = createPipeline({ monitors: [{ ...monitor, groupBy: "g" }], now: minute(10_001) });
  const [first, ...others] = namesInOneShard(pipeline.monitor, 26, 4);
  await pipeline.send([{ g: first, timestamp: iso(START) }, others.map((g) => ({ g, timestamp: iso(minute(1)) }))]);
  await expect(pipeline.points("n", { to: minute(10_000) })).rejects.toThrow(TooManyPointsError);
});

it("spreads a bucket's verdicts over rows when one cannot hold them, and shrinks it again", async () => {
  const { storage } = createPipeline({ monitors: [monitor] }).services;
  const verdictsOf = (count: number) =>
    new Map(Array.from({ length: count }, (_, n) => [denseName(n, 2000), { value: n, count: 1, input: 0 }]));
  for (const count of [500, 250, 3]) {
    await writeRows(storage.verdicts, "s", [
      ...verdictRows(START, verdictsOf(count)),
      ...verdictRows(minute(1), verdictsOf(1)),
    ]);
    const read = [];
    for await (const entry of scanVerdicts(storage, "s", [START, minute(2)])) read.push(entry);
    expect(read).toEqual([
      [START, verdictsOf(count)],
      [minute(1), verdictsOf(1)],
    ]);
  }
});

it("judges 20 metrics of groups with long names, all in one shard", async () => {
  const metrics = Array.from({ length: 20 }, (_, index) => ({ name: `m${index}`, aggregate: "count" }));
  const pipeline = createPipeline({ monitors: [{ ...monitor, groupBy: "g", metrics }] });
  const groups = namesInOneShard(pipeline.monitor, 125, 400);
  await pipeline.send([groups.map((g) => ({ g }))]);
  pipeline.clock.now = minute(2);
  expect(await pipeline.judge()).toMatchObject({ verdicts: 2500, failedMonitors: 0 });
  expect((await pipeline.points("m19", { groups: [groups[124]!] }))[0]).toMatchObject({
    status: "warming-up",
    value: 1,
  });
});

it("judges many series of one shard with each fresh verdict handed on once, wherever it is cut short", async () => {
  const fields = Array.from({ length: 20 }, (_, index) => `f${index}`);
  const metrics = fields.map((field) => ({ name: field, aggregate: "max", field }));
  const pipeline = createPipeline({ monitors: [{ ...monitor, groupBy: "g", metrics }] });
  await pipeline.judge();
  pipeline.clock.now = minute(97);
  let seed = 0;
  const values = () => Object.fromEntries(fields.map((field) => [field, Math.sin(++seed * seed)]));
  const groups = namesInOneShard(pipeline.monitor, 12, 4);
  await pipeline.send(
    groups.map((g) => Array.from({ length: 96 }, (_, index) => ({ g, timestamp: iso(minute(index)), ...values() }))),
  );
  const { storage } = pipeline.services;
  const { write } = storage.verdicts;
  let writes = 0;
  storage.verdicts.write = (...change) => (++writes === 2 ? Promise.reject(new Error("cut short")) : write(...change));
  expect(await pipeline.judge()).toMatchObject({ failedMonitors: 1 });
  expect(await pipeline.judge()).toMatchObject({ failedMonitors: 0 });
  let fresh = 0;
  for await (const { points } of readFreshVerdicts(storage, shardOf(pipeline.monitor, groups[0]!)))
    fresh += points.length;
  expect(fresh).toBe(12 * 20 * 96);
});
