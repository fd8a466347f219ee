import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { afterEach, describe, expect, it } from "vitest";
import { readHealth } from "../../shared/http/monitors-route.js";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { createWindowJudge } from "../../shared/verdicts/remote/judge-window.js";
import { startDev } from "../rig/dev.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";

const KEY = "the-detector-key";
const NORMAL = { expectedValue: 100, upperMargin: 5, lowerMargin: 5, isAnomaly: false, severity: 0 };
const heat = { name: "heat", aggregate: "max", field: "heat" };

type Reply = { status?: number; headers?: Record<string, string>; body?: unknown } | "hang" | "reset";

let server: Server | undefined;
afterEach(() => {
  server?.close().closeAllConnections();
  server = undefined;
});

/** Gives the replies in turn, and then the last one for ever. */
async function serve(...replies: Reply[]) {
  const requests: { url?: string; headers: IncomingHttpHeaders; body: any }[] = [];
  server = createServer((request, response) => {
    void json(request).then((body) => {
      requests.push({ url: request.url, headers: request.headers, body });
      const reply = replies.length > 1 ? replies.shift()! : replies[0]!;
      if (reply === "reset") response.destroy();
      if (typeof reply === "string") return;
      const text = typeof reply.body === "string" ? reply.body : JSON.stringify(reply.body);
      response.writeHead(reply.status ?? 200, reply.headers).end(text);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, replies };
}

function setUp(detector: object | undefined, monitor = {}, environment: NodeJS.ProcessEnv = { DETECTOR_KEY: KEY }) {
  const monitors = [{ id: "m", source: { type: "events" }, metrics: [heat], detector, ...monitor }];
  const pipeline = createPipeline({ monitors, environment, now: START + 20 * HOUR + MINUTE });
  const waits: number[] = [];
  pipeline.services.sleep = async (ms) => {
    waits.push(ms);
    pipeline.clock.now += ms;
  };
  const judge = detector && createWindowJudge(pipeline.services, pipeline.monitor, pipeline.monitor.detector!);
  const ask = async (values: (number | null)[] = [100]) => judge!(values, pipeline.monitor.metrics[0]!, START);
  return { ...pipeline, waits, ask };
}

const readings = Array.from({ length: 20 }, (_, index) => ({
  timestamp: iso(START + index * HOUR),
  heat: index === 19 ? 400 : 100 + 2 * Math.sin(index ** 2),
}));

describe("the request", () => {
  it("carries the key and the monitor's settings, and leaves gaps out", async () => {
    const { endpoint, requests } = await serve({ body: NORMAL });
    const monitor = { granularity: "minutely", customInterval: 5, sensitivity: 90.4 };
    await setUp({ endpoint }, monitor).ask([null, 1, null, 0, 3]);

    expect(requests[0]!.headers["ocp-apim-subscription-key"]).toBe(KEY);
    expect(requests[0]!.body).toEqual({
      ...{ granularity: "minutely", customInterval: 5, sensitivity: 90, maxAnomalyRatio: 0.25 },
      series: [
        { timestamp: iso(START - 15 * MINUTE), value: 1 },
        { timestamp: iso(START - 5 * MINUTE), value: 0 },
        { timestamp: iso(START), value: 3 },
      ],
    });
  });

  it.each([
    ["", "/anomalydetector/v1.1"],
    ["/", "/anomalydetector/v1.1"],
    ["/gateway/anomalydetector/", "/gateway/anomalydetector/v1.1"],
    ["/anomalydetector/v1.0", "/anomalydetector/v1.0"],
    ["/anomalydetector/v1.0/timeseries/last/detect", "/anomalydetector/v1.0"],
  ])("goes from an endpoint that ends in '%s' to %s", async (end, base) => {
    const { endpoint, requests } = await serve({ body: NORMAL });
    await setUp({ endpoint: endpoint + end }).ask();
    expect(requests[0]!.url).toBe(`${base}/timeseries/last/detect`);
  });

  it("takes its key from the setting that the monitor names, and sends none while that is not set", async () => {
    const { endpoint, requests } = await serve({ body: NORMAL }, { status: 401 });
    await setUp({ endpoint, keySetting: "OTHER_KEY" }, {}, { OTHER_KEY: "other" }).ask();
    await expect(setUp({ endpoint, keySetting: "OTHER_KEY" }).ask()).rejects.toThrow("key in the setting OTHER_KEY");
    expect(requests.map(({ headers }) => headers["ocp-apim-subscription-key"])).toEqual(["other", undefined]);
  });

  it.each([
    [{ endpoint: "https://me:secret@detector.example" }, /detector.endpoint is .* no password or query/],
    [{ endpoint: "https://detector.example?key=secret" }, /detector.endpoint is .* no password or query/],
    [{ endpoint: "detector.example" }, /detector.endpoint is .* starts with https/],
    [
      { endpoint: "https://detector.example", keySetting: "0f".repeat(16) },
      /keySetting is 32 characters.* never the key/,
    ],
  ])("cannot be configured as %j", (detector, message) => {
    const monitors = [{ id: "m", source: { type: "events" }, metrics: [heat], detector }];
    expect(() => parseMonitors({ monitors })).toThrow(message);
  });
});

describe("the verdict", () => {
  const anomaly = { ...NORMAL, isAnomaly: true, severity: 0.3 };
  it.each([
    ["is the endpoint's", anomaly, heat, { isAnomaly: true, severity: 0.3, upperMargin: 5 }],
    ["gets a severity when v1.0 gives none", { ...anomaly, severity: undefined }, heat, { severity: 0.5 }],
    ["has no severity when it is normal", { ...NORMAL, severity: 0.04 }, heat, { isAnomaly: false, severity: 0 }],
    ["follows the metric's direction", anomaly, { ...heat, direction: "down" }, { isAnomaly: false, severity: 0 }],
    ["allows for a count's own noise", anomaly, { name: "n", aggregate: "count" }, { isAnomaly: false }],
  ])("%s", async (_name, body, metric, expected) => {
    const { endpoint } = await serve({ body });
    expect(await setUp({ endpoint }, { metrics: [metric] }).ask([110])).toMatchObject(expected);
  });

  it("from Spikewatch's own API is that of the built-in engine", async () => {
    const monitors = [{ id: "m", source: { type: "events" }, metrics: [heat] }];
    const dev = await startDev({ config: { monitors }, environment: { SPIKEWATCH_API_KEY: KEY } });
    try {
      const [remote, builtIn] = [setUp({ endpoint: dev.url }), setUp(undefined)];
      for (const pipeline of [remote, builtIn]) {
        await pipeline.send(readings.filter((_, index) => index !== 14));
        expect(await pipeline.judge()).toMatchObject({ anomalies: 1, failedMonitors: 0 });
      }
      expect(await remote.points()).toEqual(await builtIn.points());
    } finally {
      await dev.stop();
    }
  });
});

describe("retries", () => {
  it("back off after a fault that may pass", async () => {
    const { endpoint } = await serve({ status: 503 }, "reset", { status: 408 }, { body: NORMAL });
    const { ask, waits } = setUp({ endpoint });
    expect(await ask()).toEqual(NORMAL);
    expect(waits).toEqual([1000, 2000, 4000]);
  });

  it("wait as long as Retry-After says, in seconds or as a date", async () => {
    const date = new Date(START + 20 * HOUR + MINUTE + 30_000).toUTCString();
    const busy = (after: string) => ({ status: 429, headers: { "retry-after": after } });
    const { endpoint } = await serve(busy("7"), busy(date), busy("soon"), { body: NORMAL });
    const { ask, waits } = setUp({ endpoint });
    await ask();
    expect(waits).toEqual([7000, 23_000, 4000]);
  });

  it("end for the whole run when the endpoint asks for a long wait", async () => {
    const { endpoint, requests } = await serve({ status: 429, headers: { "retry-after": "3600" } });
    const { ask, waits } = setUp({ endpoint });
    await expect(ask()).rejects.toThrow("HTTP 429, and asks for a wait of 3600 s");
    await expect(ask()).rejects.toThrow("HTTP 429");
    expect([requests.length, waits]).toEqual([1, []]);
  });

  it("end after four timeouts", async () => {
    const { endpoint } = await serve("hang");
    const { ask, waits } = setUp({ endpoint, timeoutSeconds: 0.05 });
    await expect(ask()).rejects.toThrow("did not answer within 0.05 s");
    expect(waits).toHaveLength(3);
  });
});

describe("a failure", () => {
  it.each<[string, Reply, number, RegExp]>([
    ["an empty 410", { status: 410 }, 1, /the service is retired. Remove "detector"/],
    ["a wrong key", { status: 401 }, 1, /Check the key in the setting DETECTOR_KEY/],
    ["a refusal", { status: 400, body: { code: "BadArgument", message: `No ${KEY}` } }, 1, /400 \(BadArgument: No …\)/],
    ["a redirect", { status: 307, headers: { location: "/elsewhere" } }, 1, /307. Check .*endpoint/],
    ["an outage", { status: 500 }, 4, /HTTP 500/],
    ["a 200 with a page", { body: "<html>" }, 1, /no valid JSON object/],
    ["a 200 without a verdict", { body: { ...NORMAL, isAnomaly: undefined } }, 1, /no valid isAnomaly/],
    ["a 200 with a null", { body: { ...NORMAL, expectedValue: null } }, 1, /no valid expectedValue/],
  ])("such as %s leaves the buckets open until a later run", async (_name, reply, attempts, message) => {
    const { endpoint, requests, replies } = await serve(reply);
    const { send, judge, points, services, monitor, lines } = setUp({ endpoint });
    const statuses = async () => (await points()).slice(11, 20).map(({ status }) => status);
    await send(readings);

    expect(await judge()).toMatchObject({ failedMonitors: 1 });
    expect(requests).toHaveLength(attempts);
    expect(await statuses()).toEqual(Array(9).fill("open"));
    expect(await readHealth(services, monitor)).toMatchObject({
      state: "stalled",
      message: expect.stringMatching(message),
    });
    expect(lines.join("\n")).not.toContain(KEY);

    replies[0] = { body: NORMAL };
    await judge();
    expect(await statuses()).toEqual(Array(9).fill("normal"));
    expect((await readHealth(services, monitor)).state).toBe("ok");
  });
});
