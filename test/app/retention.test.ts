import { expect, it } from "vitest";
import { listDeadLetters } from "../../shared/events/dead-letters.js";
import { readGroups } from "../../shared/aggregates/groups.js";
import { pruneOldRows } from "../../shared/app/prune-old-rows.js";
import { memoryStorage } from "../rig/memory-storage.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";

const monitor = {
  id: "m",
  source: { type: "events" },
  groupBy: "deviceId",
  window: 12,
  memory: 0,
  metrics: [{ name: "n", aggregate: "count" }],
};

it("prunes old rows and ended groups, keeps newer verdicts as they were, and refuses events for pruned time", async () => {
  const storage = memoryStorage();
  const pipeline = createPipeline({ monitors: [monitor], storage, environment: { SPIKEWATCH_RETENTION_DAYS: "2" } });
  await pipeline.send([Array.from({ length: 2500 }, (_, id) => ({ id, deviceId: "gone" })), Buffer.from("{")]);
  for (let hour = 0; hour < 100; hour++) {
    pipeline.clock.now = START + hour * HOUR + MINUTE;
    await pipeline.send([{ deviceId: "kept" }]);
  }
  await pipeline.judge();
  const kept = await pipeline.points("n", { from: START + 50 * HOUR, groups: ["kept"] });

  expect((await pruneOldRows(pipeline.services)).rows).toBeGreaterThan(100);
  await pipeline.judge();
  expect(await pipeline.points()).toEqual(kept);
  expect(await readGroups(storage, pipeline.monitor)).toEqual(["kept"]);
  expect(storage.entities().filter(({ rowKey }) => /^(bucket|ids)_20240304/.test(rowKey))).toEqual([]);

  await pipeline.send([{ deviceId: "kept", timestamp: iso(START) }]);
  const reasons = [];
  for await (const { reason } of listDeadLetters(storage)) reasons.push(reason);
  expect(reasons).toEqual([expect.stringContaining("older than SPIKEWATCH_RETENTION_DAYS")]);
});

it("keeps a group that has come back since it was last judged", async () => {
  const pipeline = createPipeline({ monitors: [monitor], environment: { SPIKEWATCH_RETENTION_DAYS: "2" } });
  await pipeline.send([{ deviceId: "back" }, { deviceId: "gone" }]);
  pipeline.clock.now += 1000 * HOUR;
  await pipeline.judge();
  await pipeline.send([{ deviceId: "back" }]);
  await pruneOldRows(pipeline.services);
  expect(await readGroups(pipeline.services.storage, pipeline.monitor)).toEqual(["back"]);
});

it("keeps a group that comes back while it is being dropped", async () => {
  const pipeline = createPipeline({ monitors: [monitor], environment: { SPIKEWATCH_RETENTION_DAYS: "2" } });
  await pipeline.send([{ deviceId: "back" }]);
  pipeline.clock.now += 1000 * HOUR;
  await pipeline.judge();
  const { state } = pipeline.services.storage;
  const { write } = state;
  state.write = async (partition, changes) => {
    if (changes.some(({ key }) => key.startsWith("groups"))) {
      state.write = write;
      await pipeline.send([{ deviceId: "back" }]);
    }
    return write(partition, changes);
  };
  await pruneOldRows(pipeline.services);
  expect(state.write).toBe(write);
  expect(await readGroups(pipeline.services.storage, pipeline.monitor)).toEqual(["back"]);
});

it("keeps a monitor's memory, however short the retention", async () => {
  const monitors = [{ ...monitor, memory: 200 }];
  const pipeline = createPipeline({
    monitors,
    environment: { SPIKEWATCH_RETENTION_DAYS: "1" },
    now: START + 200 * HOUR,
  });
  await pipeline.send([{ deviceId: "a", timestamp: iso(START) }]);
  await pipeline.judge();
  await pruneOldRows(pipeline.services);
  expect((await pipeline.points())[0]).toMatchObject({ timestamp: iso(START), value: 1 });
});
