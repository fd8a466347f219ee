import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { z } from "zod";
import { openHub } from "../../shared/events/open-hub.js";
import { createCredential } from "../../shared/monitors/connection.js";
import { loadMonitors, parseMonitors } from "../../shared/monitors/load-monitors.js";
import { storageKey } from "../../shared/monitors/monitor.js";
import { monitorsSchema } from "../../shared/monitors/monitors-schema.js";
import { readSettings } from "../../shared/monitors/settings.js";
import { describeError } from "../../shared/telemetry/describe-error.js";
import { scratchFolder } from "../rig/dev.js";

const least = { id: "m", source: { type: "events" }, metrics: [{ name: "posts", aggregate: "count" }] };
const folder = scratchFolder();
afterAll(() => rmSync(folder, { recursive: true }));

function loadFile(content: string | Buffer) {
  writeFileSync(join(folder, "monitors.json"), content);
  return loadMonitors(readSettings({}, folder));
}

const narrowed = (where: unknown) => ({ metrics: [{ name: "a", aggregate: "count", where }] });
const manyFields = Array.from({ length: 20 }, (_, n) => ({ name: `m${n}`, aggregate: "max", field: `f${n}` }));

describe("monitors.json", () => {
  it("fills in the defaults", () => {
    const [monitor] = parseMonitors({ monitors: [{ ...least, direction: "up" }] });
    expect(monitor).toMatchObject({ stepMs: 3_600_000, window: 72, sensitivity: 95, maxAnomalyRatio: 0.25 });
    expect(monitor!.metrics[0]).toMatchObject({ direction: "up", minCount: 1 });
  });

  it.each([
    [{ window: 8 }, "monitors.json: monitors[0].window is 8, but detection needs at least 12 points."],
    [{ sensitivity: "high" }, 'monitors[0].sensitivity is "high", but it must be a number.'],
    [{ maxAnomalyRatio: 0 }, "monitors[0].maxAnomalyRatio is 0, but it must be above 0."],
    [{ granularity: "weekly" }, 'it must be one of "minutely", "hourly", "daily".'],
    [{ windwo: 24 }, "monitors[0].windwo is not a known key: remove it or use one of id, "],
    [{ source: { type: "twitter" } }, 'monitors[0].source.type is "twitter", but it must be one of "x"'],
    [{ source: { type: "x" } }, "monitors[0].source.query is missing, but "],
    [{ metrics: [{ name: "a", aggregate: "avg" }] }, "monitors[0].metrics[0].field is missing, but every aggregate"],
    [{ metrics: [...least.metrics, ...least.metrics] }, 'metrics[1].name is "posts", but that name is already used'],
    [narrowed({ a: { gte: "5" } }), 'metrics[0].where.a.gte is "5", but it must be a number.'],
    [narrowed({ a: { not: { over: 5 } } }), "where.a.not.over is not a known key: remove it or use one of in, gt, "],
    [narrowed({ a: [1, 2] }), "where.a is a list of 2, but it must be a plain value, or an object with some of in, "],
    [narrowed({ a: {} }), "where.a is an object, but it needs at least one of in, "],
    [narrowed({ constructor: 1 }), "where.constructor is 1, but its key cannot name a field"],
    [narrowed("a = 1"), 'where is "a = 1", but it must be an object.'],
    [{ metrics: [{ name: "a", aggregate: "increase" }] }, "metrics[0].field is missing"],
    [
      { groupBy: "g", maxGroups: 10_000, metrics: manyFields },
      "maxGroups is 10000, but storage has room for 6000 groups",
    ],
    [{ id: "a/b" }, 'monitors[0].id is "a/b", but an id is up to 64'],
    [{ window: "https://hooks.example/secret" }, "window is 28 characters of text"],
  ])("names the path and the fix for %j", (change, message) => {
    expect(() => parseMonitors({ monitors: [{ ...least, ...change }] })).toThrow(message);
  });

  it("reads the file as Windows saves it, and names the line of a syntax error", () => {
    const text = JSON.stringify({ monitors: [{ ...least, title: "Café" }] }, undefined, 2).replaceAll("\n", "\r\n");
    for (const content of [`\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le")]) {
      expect(loadFile(content)[0]!.title).toBe("Café");
    }
    expect(() => loadFile(Buffer.from(text, "latin1"))).toThrow(/not UTF-8 on line \d+\. Save it as UTF-8/);
    expect(() => loadFile(text.replace('"events"', "events"))).toThrow("not valid JSON on line 6: Unexpected token");
    expect(() => loadFile('{\n"monitors": [],\n}')).toThrow("monitors.json is not valid JSON on line 3");
  });

  it("has an up-to-date JSON Schema (npm run schema)", () => {
    const stored = JSON.parse(readFileSync("monitors.schema.json", "utf8"));
    expect(stored).toEqual(z.toJSONSchema(monitorsSchema, { io: "input", target: "draft-7" }));
  });
});

describe("the demo", () => {
  const load = (environment: NodeJS.ProcessEnv) => loadMonitors(readSettings(environment, "."));

  it("stands in for X only on a developer's machine with no token, and is stored apart", () => {
    const [demo, devices] = load({ SPIKEWATCH_LOCAL: "demo" });
    const real = load({ SPIKEWATCH_LOCAL: "demo", X_BEARER_TOKEN: "t" });
    expect([demo, devices]).toMatchObject([
      { id: "azure", simulated: true },
      { id: "devices", simulated: true },
    ]);
    expect(real).toMatchObject([{ id: "azure", simulated: false }]);
    expect(storageKey(demo!)).not.toBe(storageKey(real[0]!));
    expect(load({})).toMatchObject([{ simulated: false }]);
    expect(load({ SPIKEWATCH_LOCAL: "demo", WEBSITE_HOSTNAME: "app.example" })).toMatchObject([{ simulated: false }]);
  });
});

describe("settings", () => {
  it("take an identity for each connection, unless a connection string is set", async () => {
    const identity = {
      AzureWebJobsStorage__accountName: "account",
      EVENT_HUB_CONNECTION__fullyQualifiedNamespace: "hubs.example",
      EVENT_HUB_CONNECTION__credential: "managedidentity",
      EVENT_HUB_CONNECTION__clientId: "client",
    };
    const { storage, eventHub, iotHub } = readSettings(identity, ".");
    expect(storage).toEqual({ address: "https://account.table.core.windows.net", managed: false });
    expect(eventHub.connection).toEqual({ address: "hubs.example", managed: true, clientId: "client" });
    expect(iotHub.connection).toBeUndefined();
    expect((await createCredential({ managed: true, clientId: "client" })).constructor.name).toBe(
      "ManagedIdentityCredential",
    );
    const withString = readSettings({ ...identity, EVENT_HUB_CONNECTION: "Endpoint=sb://x;EntityPath=posts" }, ".");
    expect(withString.eventHub).toMatchObject({ name: "posts", connection: { connectionString: expect.any(String) } });
  });

  it("take an unresolved Key Vault reference for no key at all", () => {
    expect(
      readSettings({ SPIKEWATCH_API_KEY: "@Microsoft.KeyVault(VaultName=v;SecretName=k)" }, ".").apiKey,
    ).toBeUndefined();
  });

  it.each([
    [{ SPIKEWATCH_RETENTION_DAYS: "a week" }, "whole number of days"],
    [{ AZURE_LANGUAGE_ENDPOINT: "https://language.example" }, "AZURE_LANGUAGE_KEY must be set"],
    [{ IOT_HUB_MONITOR: "nope" }, "the monitors are: azure"],
  ])("refuse %j", (environment, message) => {
    expect(() => loadMonitors(readSettings(environment, "."))).toThrow(message);
  });

  it("keep a secret out of errors", async () => {
    const hub = openHub(readSettings({ EVENT_HUB_CONNECTION: "hunter2" }, ".").eventHub);
    await expect(hub.readEnds()).rejects.toThrow(
      /^The setting EVENT_HUB_CONNECTION is not an Event Hubs connection string/,
    );
    expect(describeError(new Error("at x;AccountKey=hunter2;y https://h/?sig=hunter2&a=1"))).not.toContain("hunter2");
  });
});
