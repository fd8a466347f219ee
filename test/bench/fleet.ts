// A thousand devices with full memory: what a steady detection run costs, and what reading and pruning them cost.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { startAzurite } from "../../cli/local/azurite.js";
import { bucketKey } from "../../shared/aggregates/aggregate-rows.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { shardOf } from "../../shared/series/shards.js";
import { fromEntity } from "../../shared/storage/entity.js";
import { openStorage } from "../../shared/storage/open-storage.js";
import { pack, unpack } from "../../shared/storage/pack.js";
import { writeRows } from "../../shared/storage/rows.js";
import { mapTables } from "../../shared/storage/table.js";
import { memoryStorage } from "../rig/memory-storage.js";
import { createPipeline, HOUR, iso, START } from "../rig/pipeline.js";
import { createChance } from "../simulation/chance.js";

const DAY = 24 * HOUR;
const DEVICE = "device-0";

async function withFleet(
  granularity: string,
  devices: number,
  buckets: number | "memory",
  work: (fleet: any) => Promise<void>,
) {
  const metrics = [{ name: "temperature", aggregate: "max", field: "temperature" }];
  const config = { id: "m", source: { type: "events" }, groupBy: "deviceId", maxGroups: devices, granularity, metrics };
  const azurite = await startAzurite();
  // The past is made in memory, which is quicker, and then copied.
  const past = memoryStorage();
  const storage = mapTables((name) => past[name]);
  const pipeline = createPipeline({ monitors: [config], storage });
  const { stepMs, memory } = pipeline.monitor;
  const chance = createChance(1);
  let next = START;

  async function pass(count: number) {
    const readings = Array.from({ length: count }, (_, bucket) =>
      Array.from({ length: devices }, (_, n) => ({
        timestamp: iso(next + bucket * stepMs),
        deviceId: `device-${n}`,
        temperature: 20 + (n % 7) + (chance.below(100) + chance.below(100)) / 100,
      })),
    );
    next += count * stepMs;
    pipeline.clock.now = next + 45_000;
    await pipeline.send(readings);
    for (const message of pipeline.messages) message.body = Buffer.alloc(0);
  }

  async function measure(job: string, more: object = {}) {
    const task = { connectionString: azurite.connectionString, monitor: config, now: pipeline.clock.now, job, ...more };
    const flags = ["--import", "tsx", "--import", "./test/bench/report-usage.js"];
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [
      ...flags,
      "test/bench/fleet/work.ts",
      JSON.stringify(task),
    ]);
    const { megabytes } = JSON.parse(stderr.trim().split("\n").at(-1)!);
    return JSON.parse(stdout).map((cost: object) => ({ ...cost, megabytes }));
  }

  try {
    for (let left = buckets === "memory" ? memory + 40 : buckets; left > 0; left -= 96) await pass(Math.min(96, left));
    await detectIncidents(pipeline.services);
    Object.assign(storage, openStorage(azurite));
    for (const [place, entities] of Object.entries(groupEntities(past.entities()))) {
      const [table, partition] = place.split("/") as [keyof typeof storage, string];
      await writeRows(
        storage[table],
        partition,
        entities.map(fromEntity).map(({ key, body, bulk }) => ({ key, body, bulk })),
      );
    }
    await work({ pass, measure, storage, monitor: pipeline.monitor, now: () => next });
  } finally {
    await azurite.stop();
  }
}

function groupEntities(entities: Record<string, any>[]) {
  const places: Record<string, Record<string, any>[]> = {};
  for (const entity of entities) (places[`${entity.table}/${entity.partitionKey}`] ??= []).push(entity);
  return places;
}

const show = (label: string, [{ result, wall, processor, calls, megabytes }]: any[]) =>
  console.log(
    `${label}: ${wall.toFixed(2)} s, ${processor.toFixed(2)} s of processor time, ${calls} storage calls, ${Math.round(megabytes)} MB; ${result}`,
  );

async function steadyRuns(granularity: string) {
  await withFleet(granularity, 1000, "memory", async ({ pass, measure }) => {
    await pass(6);
    const [first, ...later] = await measure("detect", { runs: 6 });
    show(`1,000 ${granularity} series, a new process's first run`, [first]);
    show(
      "The costliest of its next five",
      later.sort((a: any, b: any) => b.processor - a.processor),
    );
  });
}

/** Gives one device's shard 30 days, by copying one of its buckets back in time. */
async function reads() {
  await withFleet("minutely", 1000, 60, async ({ measure, storage, monitor, now }) => {
    const shard = shardOf(monitor, DEVICE);
    for (const table of [storage.aggregates, storage.verdicts]) {
      const stored = unpack<object>((await table.read(shard, bucketKey(START + 50 * monitor.stepMs))).body);
      const buckets = Array.from(
        { length: (30 * DAY) / monitor.stepMs },
        (_, back) => START - (back + 1) * monitor.stepMs,
      );
      await writeRows(
        table,
        shard,
        buckets.map((bucket) => ({ key: bucketKey(bucket), body: pack({ ...stored, bucket }) })),
      );
    }
    const days = (count: number, more = {}) => ({ query: { group: DEVICE, from: iso(now() - count * DAY), ...more } });
    show("3 days of one device of 1,000", await measure("series", days(3)));
    show("30 days of it", await measure("series", days(30)));
    show("3 days as CSV", await measure("series", days(3, { format: "csv" })));
    show("30 days as CSV", await measure("series", days(30, { format: "csv" })));
    show("30 days of every device", await measure("series", days(30, { group: "" })));
    show("Overview of 1,000 devices", await measure("overview"));
    for (const kept of [29, 19]) {
      show(
        `Pruning from ${kept === 29 ? 30 : 29} days to ${kept}`,
        await measure("prune", { environment: { SPIKEWATCH_RETENTION_DAYS: String(kept) } }),
      );
    }
  });
  await withFleet("minutely", 10_000, 60, async ({ measure }) =>
    show("Overview of 10,000 devices", await measure("overview")),
  );
}

export async function run(): Promise<void> {
  await steadyRuns("hourly");
  await steadyRuns("minutely");
  await reads();
}
