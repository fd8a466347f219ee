import { appendFileSync, existsSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { EventHubProducerClient } from "@azure/event-hubs";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { PATIENCE, readPoints, runCommand, scratchFolder, spawnCommand, startDev, type Dev } from "../rig/dev.js";
import { HOUR, iso, MINUTE } from "../rig/pipeline.js";

const metrics = [
  { name: "posts", aggregate: "count" },
  { name: "likes", aggregate: "sum", field: "favorite" },
];
const posts = { id: "posts", source: { type: "events" }, metrics };
const devices = {
  id: "devices",
  source: { type: "events" },
  groupBy: "deviceId",
  granularity: "minutely",
  window: 15,
  metrics: [{ name: "temperature", aggregate: "max", field: "temperature" }],
};
const config = { monitors: [posts, devices] };

const total = async (dev: Dev, monitor: string, metric: string) =>
  (await readPoints(dev, monitor, { metric })).reduce((sum, { value }) => sum + value, 0);

async function send(connectionString: string, events: any[]) {
  const producer = new EventHubProducerClient(connectionString);
  await producer.sendBatch(events);
  await producer.close();
}

describe("a running dev", () => {
  let dev: Dev;
  beforeAll(async () => void (dev = await startDev({ config, environment: { IOT_HUB_MONITOR: "devices" } })));
  afterAll(async () => expect(await dev.stop("SIGINT")).toBe(0));
  const run = (...args: string[]) => runCommand(args, { cwd: dev.cwd });

  it("takes events from the real client to a verdict in the route and the terminal", async () => {
    const hour = Math.floor(Date.now() / HOUR) * HOUR - 2 * HOUR;
    const events = Array.from({ length: 30 }, (_, back) =>
      Array(back === 0 ? 400 : 20).fill({ timestamp: iso(hour - back * HOUR), favorite: 2 }),
    );
    await send(
      dev.hub,
      events.flat().map((body) => ({ body })),
    );
    const query = { metric: "posts", from: iso(hour), to: iso(hour + HOUR) };
    await expect
      .poll(() => readPoints(dev, "posts", query), PATIENCE)
      .toMatchObject([{ value: 400, status: "anomaly" }]);
    await expect.poll(dev.output, PATIENCE).toMatch(/posts posts at .* UTC: 400, expected .* anomaly/);

    const csv = await fetch(`${dev.url}/api/monitors/posts/series?format=csv&${new URLSearchParams(query)}`);
    expect(await csv.text()).toMatch(/^monitor,metric,group,timestamp,value,.*\r?\nposts,posts,,[^,]+,400,/);
  });

  it.each(["api/events", "anomalydetector/v1.1/timeseries/last/detect"])(
    "tells a chunked POST to %s what to change, and has the deployed limit on a body",
    async (path) => {
      const post = (body: any) => fetch(`${dev.url}/${path}`, { method: "POST", body, duplex: "half" });
      const chunked = await post(new Blob(["{}"]).stream());
      expect(chunked.status).toBe(411);
      expect(await chunked.json()).toEqual({
        code: "LengthRequired",
        message: expect.stringContaining("Content-Length"),
      });
      expect(await (await post(" ".repeat(4_194_305))).text()).toContain("over 4194304 bytes");
    },
  );

  it("gives each device on the IoT endpoint its own series", async () => {
    const reading = (id: string, temperature: number) => ({
      body: { messageId: 1, temperature },
      bodyType: "data",
      messageAnnotations: { "iothub-connection-device-id": id, "iothub-message-source": "Telemetry" },
    });
    await send(dev.iotHub, [reading("hall/1", 20), reading("hall/1", 24.1), reading("lab", 18)]);
    const highest = async () =>
      (await readPoints(dev, "devices")).filter(({ count }) => count > 0).map(({ group, value }) => [group, value]);
    await expect.poll(highest, PATIENCE).toEqual([
      ["hall/1", 24.1],
      ["lab", 18],
    ]);
  });

  it("lets tail watch new events while the aggregator still counts them", async () => {
    const tail = spawnCommand(["tail", "--count", "1", "--format", "json"], { cwd: dev.cwd });
    await expect.poll(() => tail.text.stderr, PATIENCE).toContain("Listening");
    const before = await total(dev, "posts", "posts");
    await send(dev.hub, [{ body: Buffer.from("Azure is the greatest!") }]);
    const [line] = JSON.parse((await tail.ended).stdout);
    expect(line).toMatchObject({
      text: "Azure is the greatest!",
      language: "en",
      partition: expect.any(String),
      offset: expect.any(String),
    });
    expect(line.sentiment).toBeGreaterThan(0.6);
    await expect.poll(() => total(dev, "posts", "posts"), PATIENCE).toBeGreaterThan(before);
  });

  it("refuses a taken port and a data folder in use with one line each", async () => {
    const port = new URL(dev.url).port;
    expect(await run("dev", "--port", port)).toMatchObject({
      code: 1,
      stderr: `spikewatch: Port ${port} is already in use. Choose another with --port.\n`,
    });
    expect((await run("dev", "--port", "0")).stderr).toMatch(/^spikewatch: .* is in use by another Spikewatch.*\n$/);
  });
});

describe("across restarts", () => {
  let cwd: string;
  let dev: Dev | undefined;
  afterEach(async () => {
    await dev?.stop();
    rmSync(cwd, { recursive: true, force: true });
  });

  it("counts every acknowledged event once after SIGKILL mid-stream and a torn last record", async () => {
    cwd = scratchFolder();
    const timestamp = iso(Date.now() - 3 * HOUR);
    let acknowledged = 0;
    for (const signal of ["SIGTERM", "SIGKILL", "SIGKILL"] as const) {
      dev = await startDev({ config, cwd });
      const producer = new EventHubProducerClient(dev.hub);
      for (let batch = 0; batch < 12; batch++, acknowledged += 200) {
        const bodies = Array.from({ length: 200 }, (_, n) => ({
          timestamp,
          favorite: 1,
          id: n % 2 ? `${acknowledged + n}` : undefined,
        }));
        await producer.sendBatch(bodies.map((body) => ({ body })));
        // Half is surely in storage when the process dies, and the rest on its way.
        if (batch === 5) await expect.poll(() => total(dev!, "posts", "posts"), PATIENCE).toBe(acknowledged + 200);
      }
      await producer.close();
      await dev.stop(signal);
      const log = join(cwd, ".spikewatch/hub-events/0");
      appendFileSync(join(log, readdirSync(log).sort().at(-1)!), Buffer.from([0, 0, 4, 0, 9, 9, 9, 9, 123, 34]));
    }
    dev = await startDev({ config, cwd });
    await send(dev.hub, [{ body: { timestamp, favorite: 1_000_000 } }]);
    await expect.poll(() => total(dev!, "posts", "likes"), PATIENCE).toBe(1_000_000 + acknowledged);
    await dev.stop();
    dev = await startDev({ config, cwd });
    expect(await total(dev, "posts", "posts")).toBe(acknowledged + 1);
  });

  it("lists and shows dead letters, retries one once its monitor exists, and marks its own downtime", async () => {
    cwd = scratchFolder();
    const run = (...args: string[]) => runCommand(["dead-letters", ...args], { cwd });
    const letters = async () => JSON.parse((await run("--format", "json")).stdout);
    dev = await startDev({ config, cwd });
    const early = { monitor: "devices", deviceId: "lab", temperature: 20, timestamp: iso(Date.now() - HOUR) };
    await send(dev.hub, [
      { body: { monitor: "later", favorite: 7 } },
      { body: Buffer.from('{"torn') },
      { body: early },
    ]);
    await expect.poll(dev.output, PATIENCE).toContain("Dead letters: 2");
    const [unknown, torn] = await letters();
    expect(unknown.reason).toBe('monitor is "later", but the monitors are posts, devices');
    await dev.stop();
    expect((await run("show", torn.id)).stdout).toBe('{"torn');

    const stoppedAt = new Date(Date.now() - 10 * MINUTE);
    utimesSync(join(cwd, ".spikewatch/dev.json"), stoppedAt, stoppedAt);
    dev = await startDev({ config: { monitors: [posts, devices, { ...posts, id: "later" }] }, cwd });
    expect(await run("retry", "--all")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("Published 1 event"),
    });
    await expect.poll(() => total(dev!, "later", "likes"), PATIENCE).toBe(7);
    expect(await letters()).toEqual([torn]);
    const downtime = { from: iso(Date.now() - 8 * MINUTE), to: iso(Date.now() - 6 * MINUTE) };
    await expect
      .poll(() => readPoints(dev!, "devices", downtime), PATIENCE)
      .toMatchObject([{ status: "incomplete" }, { status: "incomplete" }]);
  });

  it("reads .env as Windows saves it, and stops at a bad setting with one line and nothing created", async () => {
    cwd = scratchFolder();
    writeFileSync(join(cwd, ".env"), "\ufeffSPIKEWATCH_RETENTION_DAYS=soon\r\nOTHER=1\r\n");
    const { code, stderr } = await runCommand(["dev", "--port", "0"], { cwd });
    expect([code, stderr]).toEqual([
      1,
      'spikewatch: The setting SPIKEWATCH_RETENTION_DAYS is "soon", but it must be a whole number of days from 1.\n',
    ]);
    expect(existsSync(join(cwd, ".spikewatch"))).toBe(false);
  });
});
