import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import rhea from "rhea";
import { startHub } from "../../cli/local/hub/index.js";
import hostJson from "../../host.json" with { type: "json" };
import { MAX_MESSAGE_BYTES, PACKED_BYTES, packMessages } from "../../shared/events/pack-messages.js";
import { readableNumber as n } from "../../shared/formats/readable.js";
import { scratchFolder } from "../rig/dev.js";
import { iso, START } from "../rig/pipeline.js";
import { drain, POST_METRICS } from "./pipeline/throughput.js";

const LARGE_EVENTS = 100_000;
const LARGE_EVENT = JSON.stringify({ timestamp: iso(START), favorite: 1, note: "x".repeat(4930) });

async function fillHub(folder: string, messageBytes: number) {
  const hub = await startHub({ folder: join(folder, "hub-events"), partitions: 2 });
  for (let sent = 0; sent < LARGE_EVENTS; sent += 1000) {
    for (const body of packMessages(Array(1000).fill(LARGE_EVENT), messageBytes)) {
      hub.partitions.get("0")!.append([rhea.message.encode({ body: rhea.message.data_section(body) })]);
    }
  }
  await hub.stop();
}

/** The app's peak memory over a backlog of 500 MB. A `batchSize` replaces host.json, and so its bound in bytes. */
async function drainLarge(messageBytes: number, batchSize?: number): Promise<number> {
  const folder = scratchFolder();
  try {
    const monitors = [{ id: "m", source: { type: "events" }, metrics: POST_METRICS }];
    writeFileSync(join(folder, "monitors.json"), JSON.stringify({ monitors }));
    await fillHub(folder, messageBytes);
    const script = "--import tsx --import ./test/bench/report-usage.js test/bench/pipeline/drain-hub.ts".split(" ");
    const { stdout, stderr } = spawnSync(process.execPath, [...script, folder, `${batchSize ?? ""}`], {
      encoding: "utf8",
    });
    if (JSON.parse(stdout || "{}").counted !== LARGE_EVENTS)
      throw new Error(`Events went uncounted: ${stdout}${stderr}`);
    return JSON.parse(stderr.trim().split("\n").at(-1)!).megabytes;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** What host.json's limits on a batch are chosen from. */
export async function run() {
  const { maxEventBatchSize, minEventBatchSize, prefetchSizeInBytes } = hostJson.extensions.eventHubs;
  const mostGathered = minEventBatchSize + Math.ceil(prefetchSizeInBytes / MAX_MESSAGE_BYTES);
  for (const [limit, messageBytes, batchSize] of [
    ["as host.json says", PACKED_BYTES],
    ["as host.json says", MAX_MESSAGE_BYTES],
    [`in batches of ${n(mostGathered)}, the most that the host can gather`, MAX_MESSAGE_BYTES, mostGathered],
    [`in batches of ${n(maxEventBatchSize)}, with no bound in bytes`, MAX_MESSAGE_BYTES, maxEventBatchSize],
  ] as const) {
    console.log(
      `500 MB in messages of ${messageBytes / 1000} KB, ${limit}: ${n(await drainLarge(messageBytes, batchSize))} MB`,
    );
  }
  for (const batchSize of [100, 500, 1000, 2000, 5000, 10_000]) {
    const { rate, megabytes } = await drain({ events: 200_000, batchSize });
    console.log(`Batches of ${n(batchSize)}: ${n(rate)} events/s, ${n(megabytes)} MB`);
  }
}
