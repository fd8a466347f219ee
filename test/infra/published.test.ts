import { execFile, execFileSync, spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { parse } from "yaml";
import { copyPublished } from "../../scripts/copy-published.mjs";
import { scratchFolder } from "../rig/dev.js";

const scratch = scratchFolder();
afterAll(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

function filesIn(folder: string): string[] {
  return readdirSync(folder || ".", { withFileTypes: true })
    .filter(({ name }) => name !== "node_modules" && name !== ".git")
    .flatMap((entry) => (entry.isDirectory() ? filesIn(`${folder}${entry.name}/`) : folder + entry.name));
}

const STRAYS = [
  ...[".env", ".spikewatch/tables/data.json", "export.csv", "node_modules/azurite/package.json"],
  ...["данные/export.csv", "数据/.env", "dist/app.old/main.mjs", "dist/publish/host.json"],
];
/** No rule keeps these from `func`. */
const LOOKALIKES = ["monitors.json.bak", "host.json~", "данные/выгрузка"];
const TYPO = JSON.stringify({ monitors: [{ id: "m", source: { type: "events" }, metrics: [], windw: 72 }] });
const files = [...new Set([...filesIn(""), ...STRAYS])].sort();

/** Core Tools has rules of its own: a pattern matches a path's start up to a word's end, only stars are special, and any `!` line wins. */
function publishedByFunc() {
  const lines = readFileSync(".funcignore", "utf8").split(/\r?\n/);
  const rules = lines
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => {
      const literal = line.replace(/^!?\/?/, "").replace(/[^\w*]/g, "\\$&");
      const pattern = literal.replaceAll("**", ".+").replaceAll("*", "[^/]+");
      return { keeps: line.startsWith("!"), pattern: new RegExp(`^${pattern}\\b`) };
    });
  return files.filter((file) => {
    const matching = rules.filter(({ pattern }) => pattern.test(file));
    return matching.length === 0 || matching.some(({ keeps }) => keeps);
  });
}

/** azd follows Git's rules. */
function publishedByAzd(paths: string[]) {
  const cwd = join(scratch, "git");
  cpSync(".funcignore", join(cwd, ".gitignore"));
  execFileSync("git", ["init", "--quiet"], { cwd, stdio: "ignore" });
  const input = paths.join("\0");
  const ignored = execFileSync("git", ["check-ignore", "--stdin", "-z"], { cwd, input, encoding: "utf8" }).split("\0");
  return paths.filter((path) => !ignored.includes(path));
}

const expected = [...filesIn("dist/app/"), "host.json", "monitors.json", "package.json"].sort();

describe(".funcignore", () => {
  it("lets func publish the built app and nothing else", () => {
    expect(publishedByFunc()).toEqual(expected);
    expect(expected.reduce((bytes, file) => bytes + statSync(file).size, 0)).toBeLessThan(20e6);
  });

  it("lets azd publish the same, without a remote build", () => {
    expect(publishedByAzd([...files, ...LOOKALIKES])).toEqual(expected);
    expect(parse(readFileSync("azure.yaml", "utf8")).services.app.remoteBuild).toBe(false);
    // azd refuses that setting if this folder itself is ignored.
    expect(publishedByAzd(["node_modules", ".env"])).toEqual(["node_modules"]);
  });
});

it.each([
  ["npm run build", "build.mjs", "build"],
  ["npm test", "set-up.mjs", "test"],
])("%s stops at a typo in monitors.json, with one line", (_name, script, event) => {
  const cwd = join(scratch, event);
  for (const path of ["scripts", "package.json", "package-lock.json"]) {
    cpSync(path, join(cwd, path), { recursive: true, filter: (from) => !from.endsWith("training") });
  }
  for (const path of ["shared", "node_modules"]) symlinkSync(resolve(path), join(cwd, path), "junction");
  writeFileSync(join(cwd, "monitors.json"), TYPO);
  const env = { ...process.env, npm_lifecycle_event: event };
  const { status, stderr } = spawnSync(process.execPath, [`scripts/${script}`], { cwd, env, encoding: "utf8" });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^monitors\.json: .*windw.*\n$/)]);
});

describe("the published files, alone in a folder", () => {
  const site = join(scratch, "site");
  const loader = join(scratch, "load-published.mjs");
  beforeAll(async () => {
    copyPublished(site);
    const entryPoints = ["test/infra/load-published.ts"];
    await build({ entryPoints, outfile: loader, bundle: true, platform: "node", format: "esm" });
  });

  async function load(env: NodeJS.ProcessEnv, calls: string[][] = []) {
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [loader, JSON.stringify(calls)], {
      cwd: site,
      env,
    });
    expect(stderr).toBe("");
    const loaded = JSON.parse(stdout);
    const triggeredBy = (type: string) => loaded.functions.filter(({ trigger }: any) => trigger.type === type);
    return {
      ...loaded,
      triggeredBy,
      names: (type: string) =>
        triggeredBy(type)
          .map(({ name }: any) => name)
          .sort(),
    };
  }

  const KEY = { SPIKEWATCH_API_KEY: "key" };
  const ROUTES = [
    ...["acknowledgeIncident", "anomalyDetector", "listIncidents", "listMonitors", "publishEvents"],
    ...["readOverview", "readSeries", "showDashboard", "snoozeIncident"],
  ];

  it("are those that .funcignore means", () => {
    expect(
      filesIn(`${site}/`)
        .map((file) => relative(site, file).replaceAll("\\", "/"))
        .sort(),
    ).toEqual(expected);
  });

  it("register the functions, load every lazy chunk and serve the dashboard", async () => {
    const { names, chunks, reachesPackages, answers } = await load({}, [["showDashboard"]]);
    expect(names("timerTrigger")).toEqual(["deliverAlerts", "detectAnomalies", "ingestEvents"]);
    expect(names("eventHubTrigger")).toEqual(["aggregateEvents"]);
    expect(names("httpTrigger")).toEqual(ROUTES);
    expect({ reachesPackages, answers }).toMatchObject({ reachesPackages: false, answers: [{ status: 200 }] });
    expect(chunks).toBeGreaterThan(5);
  });

  it("add a trigger for an IoT Hub, and a timer for a retention period", async () => {
    const { names, triggeredBy } = await load({
      IOT_HUB_CONNECTION: "Endpoint=sb://127.0.0.1/;SharedAccessKeyName=service;SharedAccessKey=x;EntityPath=devices",
      IOT_HUB_CONSUMER_GROUP: "own",
      SPIKEWATCH_RETENTION_DAYS: "30",
    });
    const retryOptions = { maxRetryCount: -1 };
    expect(triggeredBy("eventHubTrigger")).toMatchObject([
      { name: "aggregateEvents", trigger: { connection: "EVENT_HUB_CONNECTION" }, retryOptions },
      {
        name: "aggregateTelemetry",
        trigger: { connection: "IOT_HUB_CONNECTION", eventHubName: "devices", consumerGroup: "own" },
        retryOptions,
      },
    ]);
    expect(names("timerTrigger")).toContain("pruneOldRows");
  });

  it.each([
    ["a typo in monitors.json", { SPIKEWATCH_CONFIG: join(scratch, "typo.json") }, "windw"],
    ["a bad setting", { SPIKEWATCH_RETENTION_DAYS: "soon" }, "SPIKEWATCH_RETENTION_DAYS"],
  ])(
    "take no events after %s, and give the reason to the log and to those with the key",
    async (_name, env, reason) => {
      writeFileSync(join(scratch, "typo.json"), TYPO);
      const timers = [["ingestEvents"], ["detectAnomalies"], ["deliverAlerts"]];
      const calls = [...ROUTES.flatMap((name) => [[name, "key"], [name, "wrong"], [name]]), ...timers];
      const iot = { IOT_HUB_CONNECTION: "Endpoint=sb://127.0.0.1/" };
      const { names, answers, logged } = await load({ ...KEY, ...iot, ...env }, calls);
      expect(names("eventHubTrigger")).toEqual([]);
      const withReason = { status: 503, text: expect.stringContaining(reason) };
      const without = { status: 503, text: expect.not.stringContaining(reason) };
      expect(answers.filter(Boolean)).toEqual(ROUTES.flatMap(() => [withReason, without, without]));
      expect(logged).toEqual(timers.map(() => withReason.text));
    },
  );

  it("run without an optional service whose secret is not resolved, and warn of it once", async () => {
    const reference = "@Microsoft.KeyVault(VaultName=vault;SecretName=NAME)";
    const unresolved = ["AZURE_LANGUAGE_KEY", "APPSETTING_AZURE_LANGUAGE_KEY", "IOT_HUB_CONNECTION"];
    const env = {
      ...KEY,
      AZURE_LANGUAGE_ENDPOINT: "http://127.0.0.1:1",
      ...Object.fromEntries(unresolved.map((name) => [name, reference])),
    };
    const call = ["anomalyDetector", "key"];
    const { names, answers, logged } = await load(env, [call, call]);
    expect(names("eventHubTrigger")).toEqual(["aggregateEvents"]);
    expect(answers).toMatchObject([{ status: 404 }, { status: 404 }]);
    expect(logged).toEqual([
      expect.stringMatching(/AZURE_LANGUAGE_KEY is not resolved, so the built-in model/),
      expect.stringMatching(/IOT_HUB_CONNECTION is not resolved, so the IoT Hub's telemetry is not read/),
    ]);
  });
});
