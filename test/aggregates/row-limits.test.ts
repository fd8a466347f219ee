import { expect, it } from "vitest";
import { listDeadLetters } from "../../shared/events/dead-letters.js";
import { readGroups } from "../../shared/aggregates/groups.js";
import { denseName, namesInOneShard } from "../rig/names.js";
import { createPipeline, HOUR, iso, START } from "../rig/pipeline.js";

const monitor = { id: "m", source: { type: "events" }, groupBy: "g", metrics: [{ name: "n", aggregate: "count" }] };

async function reasonsOf({ services }: ReturnType<typeof createPipeline>) {
  const reasons = new Set<string>();
  for await (const { reason } of listDeadLetters(services.storage)) reasons.add(reason);
  return [...reasons];
}

it("makes dead letters of the events of a bucket that is full, and counts the next bucket", async () => {
  const pipeline = createPipeline({ monitors: [monitor], now: START + HOUR });
  const names = namesInOneShard(pipeline.monitor, 110, 2048);
  const record = await pipeline.send([names.map((g) => ({ g, timestamp: iso(START) })), { g: names[0] }]);
  expect(record).toMatchObject({ events: 111, deadLetters: 110 });
  expect(await reasonsOf(pipeline)).toEqual([expect.stringContaining("is full")]);
  expect(await pipeline.points("n", { groups: [names[0]!] })).toMatchObject([{ value: 1 }]);
});

it("admits groups only while their names fit in a row", async () => {
  const pipeline = createPipeline({ monitors: [monitor] });
  const record = await pipeline.send([Array.from({ length: 250 }, (_, seed) => ({ g: denseName(seed, 2048) }))]);
  const admitted = (await readGroups(pipeline.services.storage, pipeline.monitor)).length;
  expect(admitted).toBeGreaterThan(100);
  expect(record.deadLetters).toBe(250 - admitted);
  expect(await reasonsOf(pipeline)).toEqual([expect.stringContaining(`limit of ${admitted} groups`)]);
});
