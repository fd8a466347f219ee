import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { startAzurite } from "../../../cli/local/azurite.js";
import { startHub } from "../../../cli/local/hub/index.js";
import { openHub } from "../../../shared/events/open-hub.js";
import { readSettings } from "../../../shared/monitors/settings.js";
import { createTableClient } from "../../../shared/storage/azure-table.js";
import { scratchFolder } from "../../rig/dev.js";
import { HOUR, iso, START } from "../../rig/pipeline.js";
import { xId } from "../../sources/x-server.js";

export const POST_METRICS = [
  { name: "posts", aggregate: "count" },
  { name: "likes", aggregate: "avg", field: "favorite" },
];

const NESTED_METRICS = [
  { name: "errors", aggregate: "count", where: { "http.status": { gte: 500 } } },
  { name: "sent", aggregate: "increase", field: "http.bytes" },
];

export interface Stream {
  events: number;
  randomIds?: boolean;
  nested?: boolean;
  texts?: string[];
  batchSize?: number;
}

/** Posts in order of time, spread evenly over 72 hours, with ids like X's. */
function postOf(index: number, { events, randomIds, nested, texts }: Stream) {
  const time = START + Math.floor((index / events) * 72 * HOUR);
  const id = randomIds ? createHash("md5").update(String(index)).digest("hex") : xId(time, index % 4096);
  return {
    timestamp: iso(time),
    id,
    favorite: index % 50,
    text: texts?.[index % texts.length],
    ...(nested && { http: { status: 200 + (index % 4) * 100, bytes: index } }),
  };
}

/** Fills the local hub through the real client, one post to a message, and times the app until all are stored. */
export async function drain(stream: Stream): Promise<{ seconds: number; megabytes: number; rate: number }> {
  const folder = scratchFolder();
  try {
    const metrics = [
      ...POST_METRICS,
      ...(stream.nested ? NESTED_METRICS : []),
      ...(stream.texts ? [{ name: "sentiment", aggregate: "avg", field: "sentiment" }] : []),
    ];
    writeFileSync(
      join(folder, "monitors.json"),
      JSON.stringify({ monitors: [{ id: "m", source: { type: "events" }, metrics }] }),
    );
    const local = await startHub({ folder: join(folder, "hub-events"), partitions: 2 });
    const hub = openHub(readSettings({ EVENT_HUB_CONNECTION: local.connectionString }, ".").eventHub);
    for (let first = 0; first < stream.events; first += 5000) {
      await hub.publish(
        Array.from({ length: 5000 }, (_, n) => postOf(first + n, stream)),
        "m",
      );
    }
    await hub.close();
    await local.stop();

    const script = [
      "--import",
      "tsx",
      "--import",
      "./test/bench/report-usage.js",
      "test/bench/pipeline/drain-hub.ts",
      folder,
      String(stream.batchSize ?? ""),
    ];
    const { stdout, stderr } = await promisify(execFile)(process.execPath, script);
    const { seconds, counted } = JSON.parse(stdout);
    const { megabytes } = JSON.parse(stderr.trim().split("\n").at(-1)!);
    if (counted !== stream.events) throw new Error(`${counted} of ${stream.events} events were counted.`);
    return { seconds, megabytes, rate: stream.events / seconds };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The usual way to write the function: one read and one upsert for each event. It is spared the hub. */
export async function baselineRate(events: number): Promise<number> {
  const azurite = await startAzurite();
  const client = await createTableClient(azurite, "baseline");
  await client.createTable();
  const started = performance.now();
  for (let index = 0; index < events; index++) {
    const { timestamp, favorite } = postOf(index, { events });
    const key = { partitionKey: "m", rowKey: timestamp.slice(0, 13) };
    const { count, likes } = await client
      .getEntity<any>(key.partitionKey, key.rowKey)
      .catch(() => ({ count: 0, likes: 0 }));
    await client.upsertEntity({ ...key, count: count + 1, likes: likes + favorite });
  }
  const rate = events / ((performance.now() - started) / 1000);
  await azurite.stop();
  return rate;
}
