import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { MAX_MESSAGE_BYTES, PACKED_BYTES } from "../../shared/events/pack-messages.js";
import { HOST_BODY_BYTES } from "../../shared/http/read-body.js";
import { readSettings } from "../../shared/monitors/settings.js";

const read = (path: string) => readFileSync(path, "utf8");
const captures = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]!);

/** The keys of the Bicep object that `opening` starts. */
function keysOf(path: string, opening: string) {
  const text = read(path);
  expect(text).toContain(opening);
  return captures(text.slice(text.indexOf(opening) + opening.length).split(/\n *}/)[0]!, /^ *(\w+):/gm);
}

const wired = keysOf("infra/main.bicep", "    settings: {");
const forIotHub = keysOf("infra/modules/iot-hub.bicep", "output settings object = {");
const secrets = keysOf("infra/main.bicepparam", "param secrets = {");
const optional = keysOf("infra/main.bicepparam", "param settings = {");
const inTemplate = [...wired, ...forIotHub, ...secrets, ...optional];

const READ_BY_THE_HOST = [
  "AzureWebJobsStorage__blobServiceUri",
  "AzureWebJobsStorage__queueServiceUri",
  "AzureWebJobsDisableHomepage",
  "FUNCTIONS_REQUEST_BODY_SIZE_LIMIT",
  "APPLICATIONINSIGHTS_CONNECTION_STRING",
  "APPLICATIONINSIGHTS_AUTHENTICATION_STRING",
];
const LEFT_UNSET = {
  "Azure sets it": ["WEBSITE_HOSTNAME"],
  "only for a local run": ["SPIKEWATCH_LOCAL", "SPIKEWATCH_CONFIG", "X_API_URL"],
  "it would win over the identity": ["AzureWebJobsStorage", "EVENT_HUB_CONNECTION"],
  "another setting says it": ["AzureWebJobsStorage__accountName", "IOT_HUB_NAME"],
  "the Basic tier has only the default": ["EVENT_HUB_CONSUMER_GROUP"],
  "the built-in endpoint is read with a key": ["IOT_HUB_CONNECTION__fullyQualifiedNamespace"],
};

/** What `readSettings` asks a deployed app's environment for, and every setting that other code names. */
function namesInCode() {
  const names = new Set<string>();
  const deployed = Object.fromEntries([...wired, ...forIotHub].map((name) => [name, "set"]));
  const get = (values: typeof deployed, name: string) => (names.add(name), values[name]);
  readSettings(new Proxy(deployed, { get, ownKeys: () => [] }), ".");
  const sources = (readdirSync("shared", { recursive: true }) as string[]).filter(
    (path) => path.endsWith(".ts") && path !== join("monitors", "settings.ts"),
  );
  const named = sources.flatMap((path) => captures(read(join("shared", path)), /"(?!ERR_)([A-Z]+(?:_[A-Z\d]+)+)"/g));
  return [...new Set([...names, ...named])];
}

describe("the template", () => {
  it("has every setting that the code reads", () => {
    const missing = namesInCode().filter((name) => !inTemplate.includes(name));
    expect(missing.sort(), "Add a new setting to infra/main.bicepparam").toEqual(
      Object.values(LEFT_UNSET).flat().sort(),
    );
  });

  it("has no setting that nothing reads", () => {
    const names = namesInCode();
    expect(inTemplate.filter((name) => !names.includes(name))).toEqual(READ_BY_THE_HOST);
  });

  it("takes each value from the environment variable of the same name", () => {
    const lines = captures(read("infra/main.bicepparam"), /^ +(\w+): readEnvironmentVariable\('\1', ''\)$/gm);
    expect(lines).toEqual([...secrets, ...optional]);
  });

  it("keeps every key, token, password and destination in Key Vault", () => {
    expect(
      [...wired, ...optional].filter((name) => /KEY|TOKEN|SECRET|PASSWORD|WEBHOOK|POWER_BI|SMTP/.test(name)),
    ).toEqual([]);
  });

  it("has the app's own clients sign in with its managed identity", () => {
    const literals = [...read("infra/main.bicep").matchAll(/^ +(\w+): '([^']*)'$/gm)].map((match) => match.slice(1));
    const values = { ...Object.fromEntries(wired.map((name) => [name, name])), ...Object.fromEntries(literals) };
    expect(readSettings(values, ".")).toMatchObject({
      storage: { managed: true, address: expect.stringContaining("table"), clientId: expect.any(String) },
      eventHub: { connection: { managed: true, clientId: expect.any(String) } },
    });
  });
});

it("the host limits a request's body alike when deployed, under func and under dev", () => {
  expect(read("infra/main.bicep")).toContain(`FUNCTIONS_REQUEST_BODY_SIZE_LIMIT: '${HOST_BODY_BYTES}'`);
  expect(JSON.parse(read("local.settings.json")).Values.FUNCTIONS_REQUEST_BODY_SIZE_LIMIT).toBe(`${HOST_BODY_BYTES}`);
});

it("host.json bounds a batch in bytes, also while the host gathers its least number of messages", () => {
  const { minEventBatchSize, prefetchSizeInBytes } = JSON.parse(read("host.json")).extensions.eventHubs;
  const largestBatch = (messageBytes: number) => minEventBatchSize * messageBytes + prefetchSizeInBytes;
  expect(largestBatch(PACKED_BYTES)).toBeLessThanOrEqual(32e6);
  // The worker needs over three times a batch's size, and an instance of 2,048 MB can hold both partitions.
  expect(largestBatch(MAX_MESSAGE_BYTES)).toBeLessThan(150e6);
});

it("the emulator has the hub that local.settings.json names, on this machine only", () => {
  const { eventHub } = readSettings(JSON.parse(read("local.settings.json")).Values, ".");
  const [namespace] = JSON.parse(read("infra/local/event-hubs.json")).UserConfig.NamespaceConfig;
  expect(namespace.Entities).toMatchObject([{ Name: eventHub.name }]);
  expect(eventHub.connection).toEqual({ connectionString: expect.stringContaining("UseDevelopmentEmulator=true") });

  const services = Object.values<{ ports: string[] }>(parse(read("infra/local/compose.yaml")).services);
  expect(services.flatMap(({ ports }) => ports).filter((port) => !port.startsWith("127.0.0.1:"))).toEqual([]);
});
