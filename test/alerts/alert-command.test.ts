import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { alertCommand } from "../../cli/commands/alert.js";
import { DESTINATION_TYPES, settingsOf } from "../../shared/monitors/alert-schema.js";
import { heat, startReceiver } from "../rig/watch.js";
import { startSmtp } from "./destinations/smtp-server.js";

function prepare(environment: Record<string, string>, ...args: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "spikewatch-test-"));
  const config = join(folder, "monitors.json");
  const monitors = ["a", "b"].map((id) => ({ id, source: { type: "events" }, metrics: [heat] }));
  writeFileSync(config, JSON.stringify({ monitors }));
  // The developer's own destinations must get nothing.
  for (const { name } of DESTINATION_TYPES.flatMap((type) => settingsOf({ type }))) vi.stubEnv(name, environment[name]);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => {
    vi.unstubAllEnvs();
    log.mockRestore();
    rmSync(folder, { recursive: true, force: true });
  });
  return { log, run: () => alertCommand().parseAsync(["test", "--config", config, ...args], { from: "user" }) };
}

it("sends one sample to each destination, and fails if one does not take it", async () => {
  const [receiver, smtp] = [await startReceiver(), await startSmtp()];
  receiver.reply = ({ path }) => (path === "/slack" ? 404 : 202);
  const urls = DESTINATION_TYPES.map((type) => [
    settingsOf({ type }).find(({ key }) => key === "urlSetting")!.name,
    `${receiver.url}/${type}`,
  ]);
  const { log, run } = prepare({ ...Object.fromEntries(urls), ...smtp.environment, PAGERDUTY_ROUTING_KEY: "k3y" });

  await expect(run()).rejects.toThrow("1 of 7 destinations did not take the sample.");
  expect(log.mock.calls.flat()).toEqual([
    expect.stringMatching(/^slack .*not sent.*404.*SLACK_WEBHOOK_URL/),
    "teams (TEAMS_WEBHOOK_URL): accepted. If no card arrives, look at the workflow's run history in Power Automate.",
    "discord (DISCORD_WEBHOOK_URL): sent.",
    "email (SMTP_URL): sent.",
    expect.stringContaining("pagerduty (PAGERDUTY_ROUTING_KEY): sent, and resolved at once."),
    "webhook (WEBHOOK_URL): sent, unsigned. Set WEBHOOK_SECRET to sign it.",
    "power-bi (POWER_BI_URL): sent.",
  ]);
  expect(receiver.requests.filter(({ text }) => /Test: a|a \(test\)/.test(text))).toHaveLength(6);
  expect(smtp.mails.map(({ subject }) => subject)).toEqual(["Test: a: unusual heat"]);
  const [trigger, resolve] = receiver.requests.filter(({ path }) => path === "/pagerduty").map(({ json }) => json);
  expect(trigger).toMatchObject({ event_action: "trigger", payload: { severity: "info" } });
  expect(resolve).toEqual({ routing_key: "k3y", event_action: "resolve", dedup_key: trigger.dedup_key });
});

it("names the setting that a default destination still lacks", async () => {
  const { log, run } = prepare({ ...(await startSmtp()).environment, EMAIL_TO: "" });
  await expect(run()).rejects.toThrow("1 of 1 destination did not take the sample.");
  expect(log.mock.calls.flat()).toEqual([expect.stringContaining("not sent. The setting EMAIL_TO is not set")]);
});

it.each([
  [[], /no destination. Set one of SLACK_WEBHOOK_URL/],
  [["--monitor", "c"], /no monitor "c". The monitors are a, b/],
])("says what to do when given %j and no destination", async (args, message) => {
  await expect(prepare({}, ...args).run()).rejects.toThrow(message);
});
