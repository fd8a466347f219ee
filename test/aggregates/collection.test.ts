import { describe, expect, it } from "vitest";
import { completeBuckets, readCoverage } from "../../shared/series/coverage.js";
import { memoryStorage } from "../rig/memory-storage.js";
import { createPipeline, HOUR, START } from "../rig/pipeline.js";
import { at, type Pipeline } from "./rig.js";

const count = { name: "n", aggregate: "count" };
const bytes = { name: "bytes", aggregate: "sum", field: "bytes" };
const errors = { name: "errors", aggregate: "count", where: { status: 500, env: "live" } };
const used = { name: "used", aggregate: "increase", field: "bytes" };

/** One storage, and the app as it starts on it with some metrics. The events are all in the past, as in a replay. */
function deployments(more = {}) {
  const storage = memoryStorage();
  return (...metrics: object[]) =>
    createPipeline({
      monitors: [{ id: "m", source: { type: "events" }, metrics, ...more }],
      storage,
      now: START + 100 * HOUR,
    });
}

const send = (pipeline: Pipeline, hours: number[], fields: object = { bytes: 5 }) =>
  pipeline.send(hours.map((hour) => ({ timestamp: at(hour), id: String(hour), g: "a", ...fields })));

/** Of the first twelve hours, those that can be judged for the last metric. */
async function known({ services, monitor }: Pipeline) {
  const closure = { coverage: await readCoverage(services.storage, monitor), closedThrough: START + 12 * HOUR };
  return completeBuckets(monitor, monitor.metrics.at(-1)!, closure).map((interval) =>
    interval.map((time) => Math.max(0, time - START) / HOUR),
  );
}

describe("time before a metric's input was collected", () => {
  it.each([bytes, errors, used])(
    "is unknown for $name, with its quiet buckets and that of the change",
    async (metric) => {
      const start = deployments();
      await send(start(count, { name: "peak", aggregate: "max", field: "other" }), [2, 5.2]);
      const changed = start(count, metric);
      expect(await known(changed)).toEqual([[6, 12]]);
      await send(changed, [5.7, 8]);
      expect(await known(changed)).toEqual([[6, 12]]);
      expect(await known(start(count))).toEqual([[0, 12]]);
    },
  );

  it("is unknown while it was dropped, and where late events fell meanwhile", async () => {
    const start = deployments();
    await send(start(bytes), [0, 1, 2, 3, 4.2]);
    const without = start(count);
    for (const hour of [4.7, 8, 1.5]) await send(without, [hour]);
    await send(start(bytes), [10]);
    expect(await known(start(bytes))).toEqual([
      [0, 1],
      [2, 4],
      [9, 12],
    ]);
  });

  it("is unknown where an old instance still counted during a deployment", async () => {
    const start = deployments();
    const [old, fresh] = [start(count), start(bytes)];
    await send(old, [2]);
    await send(fresh, [3.1]);
    await send(old, [3.2]);
    expect(await known(fresh)).toEqual([[4, 12]]);
  });

  it("is filled in by a replay of the same events", async () => {
    const start = deployments();
    await send(start(count), [1, 3, 5]);
    const replay = start(bytes);
    await send(replay, [1, 3]);
    await replay.send([{ spikewatch: { marker: { from: START, to: START + 4 * HOUR, covers: ["history", "read"] } } }]);
    expect(await known(replay)).toEqual([
      [0, 4],
      [6, 12],
    ]);
  });

  it("leaves true zeros before the first matching event, and survives rewording", async () => {
    const start = deployments();
    await send(start(bytes, errors), [1, 2], {});
    await send(start(bytes, errors), [6], { bytes: 1, status: 500, env: "live" });
    expect(await known(start({ ...bytes, name: "mean", aggregate: "avg" }))).toEqual([[0, 12]]);
    expect(await known(start({ ...errors, where: { env: "live", status: 500 } }))).toEqual([[0, 12]]);
    expect(await known(start({ ...errors, where: { env: "live", status: 503 } }))).toEqual([[7, 12]]);
  });

  it("raises no alarm when a sum is added to a sparse stream", async () => {
    const start = deployments({ window: 24 });
    await send(
      start(count),
      Array.from({ length: 33 }, (_, n) => 3 * n),
    );
    const changed = start(count, bytes);
    await send(changed, [97, 98], { bytes: 5024 });
    await changed.judge();
    expect((await changed.points("bytes")).filter(({ isAnomaly }) => isAnomaly !== null)).toEqual([]);
  });

  it("takes two more storage calls for a new bucket, and none after that", async () => {
    const pipeline = deployments()(count, bytes);
    const calls = [];
    for (const hour of [0, 0.1, 1, 1.1]) {
      const before = pipeline.use.storageCalls;
      await send(pipeline, [hour]);
      calls.push(pipeline.use.storageCalls - before);
    }
    expect(calls.slice(1)).toEqual([4, 6, 4]);
  });
});

it("leaves out the increase of the bucket after an outage", async () => {
  const pipeline = deployments()(used);
  await pipeline.send([
    { spikewatch: { marker: { from: START + 3.5 * HOUR, to: START + 4 * HOUR, covers: ["outage"] } } },
  ]);
  expect(await known(pipeline)).toEqual([
    [0, 3],
    [5, 12],
  ]);
});

describe.each([{}, { groupBy: "g" }])("data of format 1, which has no record of it (%j)", (grouping) => {
  async function upgraded(before: object[], fields: object) {
    const start = deployments(grouping);
    const old = start(...before);
    await send(old, [1, 3, 4], fields);
    const partition = `m~60m${"groupBy" in grouping ? "~Zw" : ""}`;
    expect(await old.services.storage.state.write(partition, [{ key: "collection", remove: true }])).toBe(true);
    return start;
  }

  it("reads as before, zeros included", async () => {
    const start = await upgraded([bytes], {});
    expect(await known(start(bytes))).toEqual([[0, 12]]);
    await send(start(bytes), [7], {});
    await send(start(bytes), [8]);
    expect(await known(start(bytes))).toEqual([[0, 12]]);
  });

  it("keeps a field that its rows have, but never had a where or an increase", async () => {
    const start = await upgraded([bytes], { bytes: 1 });
    expect(await known(start(errors))).toEqual([]);
    await send(start(bytes, errors, used), [7]);
    expect(await Promise.all([bytes, errors, used].map((metric) => known(start(metric))))).toEqual([
      [[0, 12]],
      [[5, 12]],
      [[5, 12]],
    ]);
  });

  it("lacks a field that was added with the upgrade", async () => {
    const start = await upgraded([count], { bytes: 1 });
    await send(start(bytes), [7]);
    expect(await known(start(bytes))).toEqual([[5, 12]]);
  });
});
