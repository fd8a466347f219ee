import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { runCommand, scratchFolder } from "../rig/dev.js";
import { startLoopback } from "../sources/loopback.js";
import { startXServer } from "../sources/x-server.js";

const cwd = scratchFolder();
afterAll(() => rmSync(cwd, { recursive: true }));

it("passes a sound set-up, and warns of a query without posts", async () => {
  const x = await startXServer();
  const { code, stdout } = await runCommand(["doctor"], { cwd, environment: x.environment });
  await x.close();
  expect(stdout).toMatch(/ok +storage .*\nok +hub .*\nok +dead letters .*\nwarning +azure: source .*cost \$0\.005/);
  expect(code).toBe(0);
});

it("names the setting to mend for a bad token and a missing destination, and quotes no secret", async () => {
  const x = await startXServer();
  const monitor = { id: "m", source: { type: "x", query: "q" }, metrics: [{ name: "n", aggregate: "count" }] };
  writeFileSync(join(cwd, "slack.json"), JSON.stringify({ monitors: [{ ...monitor, alerts: [{ type: "slack" }] }] }));
  const environment = { ...x.environment, X_BEARER_TOKEN: "hunter2" };
  const { code, stdout, stderr } = await runCommand(["doctor", "--config", "slack.json"], { cwd, environment });
  await x.close();
  expect(stdout).toMatch(
    /FAILED +m: source .*X_BEARER_TOKEN.*\nok +m: metrics .*\nFAILED +m: alerts .*SLACK_WEBHOOK_URL/,
  );
  expect([code, stderr]).toEqual([1, "spikewatch: 2 of 7 checks failed.\n"]);
  expect(stdout).not.toContain("hunter2");
});

it("says how to mend a deployed app's storage and hub, and skips what needs them", async () => {
  const storage = await startLoopback(() => ({
    status: 403,
    body: { "odata.error": { message: { value: "Denied" } } },
  }));
  const AzureWebJobsStorage = `DefaultEndpointsProtocol=http;AccountName=a;AccountKey=aHVudGVyMg==;TableEndpoint=${storage.url}/a`;
  const { stdout } = await runCommand(["doctor", "--remote"], { cwd, environment: { AzureWebJobsStorage } });
  await storage.close();
  expect(stdout).toMatch(
    /FAILED +storage .*Storage Table Data Contributor.*\nFAILED +hub .*set EVENT_HUB_CONNECTION.*\nskipped +dead letters/,
  );
});
