import { readdirSync, readFileSync } from "node:fs";
import { HttpRequest, InvocationContext } from "@azure/functions";
import { beforeAll, describe, expect, it } from "vitest";
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { monitorsRoute } from "../../shared/http/monitors-route.js";
import { behindKey } from "../../shared/http/route.js";
import type { App } from "../../shared/app/open-app.js";
import { pruneOldRows } from "../../shared/app/prune-old-rows.js";
import { recordRun } from "../../shared/app/record-run.js";
import { ingest } from "../../shared/sources/ingest.js";
import { RECORD_PREFIX } from "../../shared/telemetry/records.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { analyse } from "./kusto.js";

const KEY = "a-secret-key";
const TEXT = "What a person wrote";

const read = (path: string) => readFileSync(path, "utf8");
const prelude = read("infra/queries/records.kql");
const queries = ["alerts", "workbook"].flatMap((folder) =>
  readdirSync(`infra/queries/${folder}`).map((name) => `queries/${folder}/${name}`),
);

/** Runs each function once over a series that ends in a spike, and returns the records that they log. */
async function writeRecords() {
  const monitors = [
    { id: "m", source: { type: "events" }, metrics: [{ name: "heat", aggregate: "max", field: "heat" }] },
  ];
  const environment = { SPIKEWATCH_API_KEY: KEY, SPIKEWATCH_RETENTION_DAYS: "30" };
  const { services, lines, aggregate } = createPipeline({
    monitors,
    environment,
    now: START + 20 * HOUR + MINUTE,
  });
  const app: App = { ...services, services: () => services, close: async () => {} };
  const events = Array.from({ length: 20 }, (_, index) => ({
    timestamp: iso(START + index * HOUR),
    heat: index === 19 ? 900 : 20 + (index % 3),
    text: TEXT,
  }));
  await services.hubs.events.publish([...events, { heat: TEXT }], "m");

  await recordRun(app, console, "ingest", ingest);
  await recordRun(app, console, "aggregate", aggregate);
  await recordRun(app, console, "detect", detectIncidents);
  await recordRun(app, console, "deliver", deliverAlerts);
  await recordRun(app, console, "prune", pruneOldRows);
  const request = new HttpRequest({
    method: "GET",
    url: "http://localhost/",
    headers: { "Ocp-Apim-Subscription-Key": KEY },
  });
  await behindKey(app, monitorsRoute).handler(request, new InvocationContext({ functionName: "listMonitors" }));

  const prefix = /let prefix = "(.*)";/.exec(prelude)![1]!;
  expect(prefix).toBe(RECORD_PREFIX);
  return lines.filter((line) => line.startsWith(prefix)).map((line) => JSON.parse(line.slice(prefix.length)));
}

let records: Record<string, unknown>[];
beforeAll(async () => {
  records = await writeRecords();
});

describe.each(queries)("%s", (path) => {
  const query = read(`infra/${path}`);

  it("is valid, and reads only fields that its records have", () => {
    const { problems, fields } = analyse(prelude + query);
    expect(problems).toEqual([]);

    const [, operator, kind] = /\brecord ([=!]=) "(\w+)"/.exec(query) ?? [];
    const selected = records.filter(({ record }) => (record === kind) === (operator === "=="));
    expect(selected).not.toEqual([]);
    for (const record of selected) expect(Object.keys(record)).toEqual(expect.arrayContaining(fields));
  });

  it("is installed by the template", () => {
    const module = path.includes("alerts/") ? "alert-rules" : "workbook";
    expect(read(`infra/modules/${module}.bicep`)).toContain(`loadTextContent('../${path}')`);
  });
});

it("the check finds a wrong query, and both ways to read a field", () => {
  expect(analyse("traces | where mesage == 1").problems).toEqual([expect.stringContaining("mesage")]);
  expect(analyse(`${prelude}records | project fields.a, fields["b"]`).fields).toEqual(["record", "a", "b"]);
});

it("no record holds a secret or a post's text", () => {
  expect(records.find(({ record }) => record === "aggregate")).toMatchObject({ events: 21, deadLetters: 1 });
  expect(JSON.stringify(records)).not.toMatch(new RegExp(`${KEY}|${TEXT}`));
});

it("the host passes every record on, unsampled", () => {
  const { logLevel, applicationInsights } = JSON.parse(read("host.json")).logging;
  expect(logLevel.Function).toBe("Information");
  expect(applicationInsights.samplingSettings.excludedTypes.split(";")).toContain("Trace");
});
