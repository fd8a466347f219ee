import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { EventHubProducerClient } from "@azure/event-hubs";
import { build } from "esbuild";
import { afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { startHub } from "../../../../cli/local/hub/index.js";
import { loadApp, openPort, startRunner } from "../../../../cli/local/runner/index.js";
import type { App, LogEntry, Position, RunnerOptions } from "../../../../cli/local/runner/index.js";
import { retrySeconds } from "../../../../cli/local/runner/invoker.js";
import { scratchFolder } from "../scratch.js";

let app: App;
let fixture: Record<string, (...inputs: any[]) => unknown>;
let saved: Map<string, Position>;
let logged: LogEntry[];

beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "spikewatch-"));
  await build({
    entryPoints: [fileURLToPath(new URL("fixture-app.ts", import.meta.url))],
    outfile: join(folder, "main.mjs"),
    bundle: true,
    platform: "node",
    format: "esm",
    external: ["@azure/functions-core"],
    banner: { js: 'import{createRequire}from"node:module";const require=createRequire(import.meta.url);' },
  });
  app = await loadApp(join(folder, "main.mjs"));
  return () => rmSync(folder, { recursive: true });
});

beforeEach(() => {
  Object.assign(globalThis, { fixture: (fixture = {}) });
  vi.stubEnv("FIXTURE_HUB", "events").stubEnv("FIXTURE_SCHEDULE", "0 0/30 5 * * *");
  saved = new Map();
  logged = [];
});
afterEach(() => void vi.useRealTimers().unstubAllEnvs());

const checkpoints = {
  read: async (hub: string, id: string) => saved.get(`${hub}/${id}`),
  write: async (hub: string, id: string, position: Position) => void saved.set(`${hub}/${id}`, position),
};

async function start(options: Partial<RunnerOptions> = {}) {
  const hostJson = { extensions: { eventHubs: { maxEventBatchSize: 3 } } };
  const log = (entry: LogEntry) => logged.push(entry);
  const runner = await startRunner({ app, hostJson, hubs: {}, checkpoints, log, ...options });
  onTestFinished(() => runner.stop());
  return runner;
}

describe("hub triggers", () => {
  async function hubWith(...bodies: unknown[]) {
    const hub = await startHub({ folder: scratchFolder(), partitions: 2 });
    const producer = new EventHubProducerClient(hub.connectionString);
    onTestFinished(() => producer.close().then(hub.stop));
    const send = (more: unknown[], partitionId = "0") =>
      producer.sendBatch(
        more.map((body) => ({ body })),
        { partitionId },
      );
    if (bodies.length > 0) await send(bodies);
    return { hub, producer, send };
  }

  function recordBatches() {
    const batches: string[] = [];
    fixture.hub = (bodies) => batches.push(bodies.join());
    return batches;
  }

  test("get bytes and metadata in the host's shapes", async () => {
    const { hub, producer } = await hubWith();
    const handler = (fixture.hub = vi.fn((_bodies, context) => context.warn("saw %d", 1)));
    const runner = await start({ hubs: { once: hub } });
    const body = Buffer.from([0xff, 0]);
    const messageAnnotations = { "iothub-connection-device-id": "pump" };
    const event = { body, bodyType: "data" as const, messageAnnotations, applicationProperties: { Unit: "bar" } };
    await producer.sendBatch([event], { partitionId: "1" });
    await runner.drained();

    const [bodies, { triggerMetadata }] = handler.mock.calls[0];
    expect(bodies).toEqual([body]);
    expect(triggerMetadata).toMatchObject({
      partitionContext: { partitionId: "1", eventHubName: "events" },
      partitionKeyArray: [],
      offsetArray: [0],
      sequenceNumberArray: [{ low: 0, high: 0, unsigned: false }],
      propertiesArray: [{ unit: "bar" }],
      systemPropertiesArray: [{ sequenceNumber: 0, ...messageAnnotations }],
    });
    expect(Date.parse(`${triggerMetadata.enqueuedTimeUtcArray[0]}Z`)).toBe(saved.get("once/1")?.enqueuedTime);
    expect(logged).toContainEqual({ level: "warning", functionName: "once", message: "saw 1" });
  });

  test("resume after the checkpoint, unless the log was re-created", async () => {
    const { hub, send } = await hubWith(1, 2, 3, 4);
    const batches = recordBatches();
    const sizes: number[] = [];
    const runOn = async (once: typeof hub) => {
      const runner = await start({ hubs: { once }, onBatch: ({ size }) => sizes.push(size) });
      await runner.drained().then(runner.stop);
    };
    await runOn(hub);
    await send([5]);
    await runOn(hub);
    await runOn((await hubWith(11, 12, 13, 14, 15, 16)).hub);
    await runOn((await hubWith(21)).hub);
    expect(batches).toEqual(["1,2,3", "4", "5", "11,12,13", "14,15,16", "21"]);
    expect(sizes).toEqual([3, 1, 1, 3, 3, 1]);
  });

  test("end a batch at the prefetch's bytes, and still deliver a larger message", async () => {
    const lengths = [600, 600, 600, 5000, 10, 10, 10, 10];
    const { hub } = await hubWith(...lengths.map((length) => Buffer.alloc(length)));
    const batches: number[][] = [];
    fixture.hub = (bodies) => batches.push(bodies.map(({ length }: Buffer) => length));
    const hostJson = { extensions: { eventHubs: { maxEventBatchSize: 3, prefetchSizeInBytes: 1000 } } };
    await (await start({ hubs: { once: hub }, hostJson })).drained();
    expect(batches).toEqual([[600, 600], [600, 5000], [10, 10, 10], [10]]);
  });

  test.each([
    ["once", ["1,2,3", "4"]],
    ["twice", ["1,2,3", "1,2,3", "4", "4"]],
  ])("move on after failing %s", async (name, expected) => {
    const attempts: string[] = [];
    fixture.hub = (bodies) => Promise.reject(attempts.push(bodies.join()));
    await (await start({ hubs: { [name]: (await hubWith(1, 2, 3, 4)).hub } })).drained();
    expect(attempts).toEqual(expected);
    expect(saved.get(`${name}/0`)?.sequenceNumber).toBe(3);
  });

  test("an endless retry holds its own partition only, and ends on stop without a checkpoint", async () => {
    const { hub, send } = await hubWith("bad");
    fixture.hub = async ([body]) => (body === "bad" ? Promise.reject(new Error("storage is down")) : undefined);
    const runner = await start({ hubs: { forever: hub }, stopTimeoutMs: 600_000 });
    await send(["good"], "1");
    await vi.waitUntil(() => saved.has("forever/1"), 20_000);
    await Promise.all([expect(runner.drained()).rejects.toThrow(/stopped/), runner.stop()]);
    expect(saved.has("forever/0")).toBe(false);
    expect(logged.at(-1)?.message).toBe("Failed, and will try again in 600 s: storage is down");
  });

  test("carry on when checkpoints cannot be read or written", async () => {
    const batches = recordBatches();
    const fail = () => Promise.reject(new Error("storage is down"));
    const faulty = { read: vi.fn(checkpoints.read).mockImplementationOnce(fail), write: fail };
    await (await start({ hubs: { once: (await hubWith(1, 2, 3, 4)).hub }, checkpoints: faulty })).drained();
    expect(batches).toEqual(["1,2,3", "4"]);
    expect(logged.at(-1)?.message).toMatch(/no new checkpoint.*storage is down/);
  });

  test("back off from the minimum to the maximum interval", () => {
    const intervals = { minimumInterval: { seconds: 1 }, maximumInterval: { seconds: 5 } };
    const retry = { retryStrategy: "exponentialBackoff" as const, maxRetryCount: -1, ...intervals };
    expect([0, 1, 2, 3, 5000].map((count) => retrySeconds(retry, count))).toEqual([1, 2, 4, 5, 5]);
  });
});

describe("timers", () => {
  test("run on start-up and then by their schedule in UTC, whatever a run throws", async () => {
    vi.stubEnv("TZ", "Asia/Kathmandu").useFakeTimers({ now: new Date("2030-01-01T04:00:00Z") });
    const times: string[] = [];
    fixture.tick = () => Promise.reject(times.push(new Date().toISOString().slice(11, 16)));
    await start({ timers: true });
    await vi.advanceTimersByTimeAsync(3 * 3_600_000);
    expect(times).toEqual(["04:00", "05:00", "05:30"]);
  });

  test("never overlap, and callers that wait share one run", async () => {
    const finishers: (() => void)[] = [];
    fixture.tick = () => new Promise<void>((resolve) => finishers.push(resolve));
    const runner = await start();
    const first = runner.fire("tick");
    await vi.waitUntil(() => finishers.length === 1);
    const waiting = Promise.all([runner.fire("tick"), runner.fire("tick")]);
    await new Promise(setImmediate);
    expect(finishers).toHaveLength(1);
    const later = (fixture.tick = vi.fn());
    finishers[0]();
    await Promise.all([first, waiting]);
    expect(later).toHaveBeenCalledOnce();
  });

  test("do not hold up a stop for ever", async () => {
    const stuck = (fixture.tick = vi.fn(() => new Promise(() => {})));
    const runner = await start({ timers: true, stopTimeoutMs: 10 });
    await vi.waitUntil(() => stuck.mock.calls.length > 0);
    await expect(runner.stop()).resolves.toBeUndefined();
  });

  test("name a schedule that is wrong or not set", async () => {
    vi.stubEnv("FIXTURE_SCHEDULE", "hourly");
    await expect(start()).rejects.toThrow(/"hourly" of the function tick/);
    vi.stubEnv("FIXTURE_SCHEDULE", undefined);
    await expect(start()).rejects.toThrow(/setting FIXTURE_SCHEDULE/);
  });
});

describe("HTTP", () => {
  async function statusOf(url: string, headers: Record<string, string>) {
    const sent = request(`${url}/api/echo`, { method: "POST", headers, agent: false }).on("error", () => {});
    sent.write("x");
    if (!headers["content-length"]) sent.end();
    const [response] = await once(sent, "response");
    sent.destroy();
    return response.statusCode;
  }

  test("routes by prefix, method and precedence", async () => {
    const { url } = await start({ port: 0 });
    const get = async (path: string) => (await fetch(url + path)).json();
    expect(await get("/API/items/7?q=a+b")).toEqual({ functionName: "item", params: { id: "7" }, query: ["a b"] });
    expect(await get("/api/items//7")).toMatchObject({ functionName: "anything", params: { path: "items//7" } });
    expect((await fetch(`${url}/items/7`)).status).toBe(404);
    expect((await fetch(`${url}/api/items/7`, { method: "PUT" })).status).toBe(404);
  });

  test("carries bytes and headers both ways", async () => {
    const { url } = await start({ port: 0, hostJson: { extensions: { http: { routePrefix: "" } } } });
    const body = new Uint8Array([0xff, 0, 0xfe]);
    const response = await fetch(`${url}/echo`, { method: "POST", body, headers: { "x-echo": "hello" } });
    expect([response.status, response.headers.get("x-echo")]).toEqual([201, "hello"]);
    expect(new Uint8Array(await response.arrayBuffer())).toEqual(body);
  });

  test("answers a throw with 500, and keeps the reason for the log", async () => {
    const response = await fetch(`${(await start({ port: 0 })).url}/api/broken`);
    expect(response.status).toBe(500);
    expect(await response.text()).not.toContain("secret");
    expect(logged).toContainEqual({ level: "error", functionName: "broken", message: "Failed: secret reason" });
  });

  test("refuses other hosts, other origins and huge bodies", async () => {
    vi.stubEnv("FUNCTIONS_REQUEST_BODY_SIZE_LIMIT", "1");
    const url = (await start({ port: 0 })).url!;
    expect(await statusOf(url, { origin: url })).toBe(201);
    expect(await statusOf(url, { host: "[::1]:1" })).toBe(201);
    expect(await statusOf(url, { host: "localhost.example" })).toBe(403);
    expect(await statusOf(url, { origin: "http://127.0.0.1:1" })).toBe(403);
    expect(await statusOf(url, { origin: "null" })).toBe(403);
    expect(await statusOf(url, { "content-length": "1" })).toBe(201);
    expect(await statusOf(url, { "content-length": "2" })).toBe(413);
  });

  test("gives a function no body for a chunked request, as the host does", async () => {
    const chunked = { method: "POST", body: new Blob(["lost"]).stream(), duplex: "half" as const };
    const response = await fetch(`${(await start({ port: 0 })).url}/api/echo`, chunked);
    expect([response.status, await response.text()]).toEqual([201, ""]);
  });

  test("takes a port that was opened early, and names --port for a taken one", async () => {
    const port = await openPort(0);
    expect(await statusOf(port.url, {})).toBe(503);
    await expect(start({ port: Number(new URL(port.url).port) })).rejects.toThrow(/already in use.*--port/);
    await start({ port });
    expect(await statusOf(port.url, {})).toBe(201);
  });
});
