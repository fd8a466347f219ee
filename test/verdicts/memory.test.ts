// Whatever the runs and checkpoints in between, stored verdicts are one pass of the engine over the final values.
import { describe, expect, it } from "vitest";
import { createJudge } from "../../shared/detection/judge.js";
import { judgeOptions } from "../../shared/series/judge-options.js";
import { shardOf } from "../../shared/series/shards.js";
import { removeRange } from "../../shared/storage/rows.js";
import { withPrefix } from "../../shared/storage/table.js";
import { readFreshVerdicts, removeFreshVerdicts } from "../../shared/verdicts/fresh-verdicts.js";
import { memoryStorage } from "../rig/memory-storage.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { createChance } from "../simulation/chance.js";

const load = { name: "load", aggregate: "sum", field: "load" };
const hour = (index: number) => START + index * HOUR;

function watch(settings: object = {}, environment = {}) {
  const storage = memoryStorage();
  const pipeline = createPipeline({
    monitors: [{ id: "m", source: { type: "events" }, metrics: [load], ...settings }],
    storage,
    environment,
  });
  const { monitor, clock } = pipeline;
  const shard = shardOf(monitor, "");
  const chance = createChance(1);
  const values: number[] = [];
  const ordinary = (index: number) => 100 + Math.round(40 * Math.sin((index * Math.PI) / 12)) + chance.below(9);
  const eventAt = (index: number) => ({ id: "x", timestamp: iso(hour(index)), load: values[index] });

  return {
    ...pipeline,
    storage,
    shard,
    /** Lets hours pass, and then judges once. An hour of 0 has no event. */
    async pass(hours: number, valueAt: (index: number) => number = ordinary) {
      const added = Array.from({ length: hours }, () => values.push(valueAt(values.length)) - 1);
      clock.now = hour(values.length) + 3 * MINUTE;
      await pipeline.send([added.filter((index) => values[index] !== 0).map(eventAt)]);
      return pipeline.judge();
    },
    async correct(index: number, value: number) {
      values[index] = value;
      clock.now += 1000;
      await pipeline.send([eventAt(index)]);
      return pipeline.judge();
    },
    closed: () => pipeline.points("load", { to: hour(values.length) }),
    onePass() {
      const judge = createJudge(judgeOptions(monitor, monitor.metrics[0]!));
      return values.map((value, index) => {
        const { expectedValue = null, upperMargin = null, isAnomaly = null } = judge.next(hour(index), value) ?? {};
        return { value, expectedValue, upperMargin, isAnomaly };
      });
    },
    async takeFresh() {
      const rows = [];
      for await (const row of readFreshVerdicts(storage, shard)) rows.push(row);
      await removeFreshVerdicts(storage, shard, rows);
      return rows.flatMap(({ points }) => points);
    },
  };
}

describe("verdicts", () => {
  it("are those of one pass, across runs, late events of any age and lost checkpoints", async () => {
    const { pass, correct, closed, onePass, storage, shard } = watch({ memory: 100, window: 24, settleAfter: 24 });
    await pass(500);
    for (let run = 0; run < 40; run++) await pass(1);
    await pass(9, () => 0);
    await pass(30);
    for (const index of [577, 540, 300, 3]) await correct(index, 900);
    await removeRange(storage.verdicts, shard, withPrefix("checkpoint_"));
    await pass(50);
    expect(await closed()).toMatchObject(onePass());
    expect(storage.entities().filter(({ rowKey }) => rowKey.startsWith("checkpoint_")).length).toBeLessThanOrEqual(6);
  });

  it("hold an outage that outlasts the window until it settles, and each one after it", async () => {
    const { pass, closed } = watch({ window: 15, settleAfter: 40 });
    await pass(200);
    for (const hours of [30, 30]) {
      await pass(hours, () => 0);
      expect((await closed()).slice(-hours).map(({ status }) => status)).toEqual(Array(hours).fill("anomaly"));
      await pass(100);
    }
    await pass(90, () => 0);
    const last = (await closed()).slice(-90);
    expect(last.map(({ isAnomaly }) => isAnomaly)).toEqual(last.map((_, index) => index < 40));
  });

  it("judge a burst against the silence before it, however long", async () => {
    const { pass, closed } = watch({ metrics: [{ ...load }], memory: 0, window: 12, settleAfter: 12 });
    await pass(1, () => 1);
    await pass(3000, () => 0);
    await pass(1, () => 500);
    expect((await closed()).at(-1)).toMatchObject({ status: "anomaly", expectedValue: 0 });
  });
});

describe("a run", () => {
  it("reads a few rows, however long the memory and the window", async () => {
    const { pass, storage } = watch({ window: 2000, memory: 2016 });
    await pass(2100);
    const { list } = storage.aggregates;
    let rows = 0;
    storage.aggregates.list = (...query) => list(...query).then((found) => ((rows += found.length), found));
    expect(await pass(1)).toMatchObject({ verdicts: 1 });
    expect(rows).toBeLessThan(40);
  });

  it("follows an event from thousands of buckets ago for one window only", async () => {
    const { pass, correct, closed } = watch({ window: 12, memory: 50, settleAfter: 12 });
    await pass(4300);
    const before = await closed();
    await correct(100, 900);
    const after = await closed();
    expect(after[100]).toMatchObject({ value: 900, status: "anomaly" });
    expect(after.slice(112)).toEqual(before.slice(112));
  });

  it("does not call it live when only new settings change a verdict", async () => {
    const { pass, judge, monitor, takeFresh, clock } = watch({ direction: "down" });
    await pass(100);
    await pass(1, () => 900);
    await takeFresh();
    monitor.metrics[0]!.direction = "both";
    clock.now += MINUTE;
    await judge();
    expect(await takeFresh()).toMatchObject([{ timestamp: iso(hour(100)), isAnomaly: true, live: false }]);
  });
});
