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
