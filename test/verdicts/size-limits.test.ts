import { expect, it } from "vitest";
import { TooManyPointsError } from "../../shared/verdicts/read-series.js";
import { namesInOneShard } from "../rig/names.js";
import { createPipeline, iso, MINUTE, START } from "../rig/pipeline.js";

const monitor = {
  id: "m",
  source: { type: "events" },
  granularity: "minutely",
  window: 12,
  metrics: [{ name: "n", aggregate: "count" }],
};
const minute = (index: number) => START + index * MINUTE;

it("refuses to read more than 250,000 points", async () => {
  const pipeline = createPipeline({ monitors: [{ ...monitor, groupBy: "g" }], now: minute(10_000) });
  await pipeline.send([Array.from({ length: 26 }, (_, g) => ({ g, timestamp: iso(START) }))]);
  await expect(pipeline.points()).rejects.toThrow(TooManyPointsError);
  expect(await pipeline.points("n", { to: minute(100) })).toHaveLength(2600);
});

it("refuses to read more than 50,000 buckets, rather than cut them short", async () => {
  const pipeline = createPipeline({ monitors: [monitor], now: minute(50_002) });
  await pipeline.send([Array.from({ length: 50_002 }, (_, index) => ({ timestamp: iso(minute(index)) }))]);
  await expect(pipeline.points()).rejects.toThrow(TooManyPointsError);
});

it("judges many series of one shard in transactions that fit", async () => {
  const fields = Array.from({ length: 20 }, (_, index) => `f${index}`);
  const metrics = fields.map((field) => ({ name: field, aggregate: "max", field }));
  const pipeline = createPipeline({ monitors: [{ ...monitor, groupBy: "g", metrics }] });
  await pipeline.judge();
  pipeline.clock.now = minute(97);
  let seed = 0;
  const values = () => Object.fromEntries(fields.map((field) => [field, Math.sin(++seed * seed)]));
  await pipeline.send(
    namesInOneShard(pipeline.monitor, 12, 4).map((g) =>
      Array.from({ length: 96 }, (_, index) => ({ g, timestamp: iso(minute(index)), ...values() })),
    ),
  );
  expect(await pipeline.judge()).toMatchObject({ verdicts: 12 * 20 * 96, failedMonitors: 0 });
});
