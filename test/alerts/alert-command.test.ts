import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { alertCommand } from "../../cli/commands/alert.js";
import { DEFAULT_URL_SETTINGS } from "../../shared/monitors/alert-schema.js";
import { heat, startReceiver } from "../rig/watch.js";

function prepare(environment: Record<string, string>, ...args: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "spikewatch-test-"));
  const config = join(folder, "monitors.json");
  const monitors = ["a", "b"].map((id) => ({ id, source: { type: "events" }, metrics: [heat] }));
  writeFileSync(config, JSON.stringify({ monitors }));
  // The developer's own destinations must get nothing.
  for (const name of [...Object.values(DEFAULT_URL_SETTINGS), "WEBHOOK_SECRET"]) vi.stubEnv(name, environment[name]);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => {
    vi.unstubAllEnvs();
    log.mockRestore();
    rmSync(folder, { recursive: true, force: true });
  });
  return { log, run: () => alertCommand().parseAsync(["test", "--config", config, ...args], { from: "user" }) };
}

it("sends one sample to each destination, and fails if one does not take it", async () => {
  const receiver = await startReceiver();
  receiver.reply = ({ path }) => (path === "/teams" ? 404 : 200);
  const urls = Object.entries(DEFAULT_URL_SETTINGS).map(([type, name]) => [name, `${receiver.url}/${type}`]);
  const { log, run } = prepare(Object.fromEntries(urls));

  await expect(run()).rejects.toThrow("1 of 4 destinations did not take the sample.");
  expect(log.mock.calls.flat()).toEqual([
    "slack (SLACK_WEBHOOK_URL): sent.",
    expect.stringMatching(/^teams .*not sent.*404.*TEAMS_WEBHOOK_URL/),
    "webhook (WEBHOOK_URL): sent, unsigned. Set WEBHOOK_SECRET to sign it.",
    "power-bi (POWER_BI_URL): sent.",
  ]);
  expect(receiver.requests.map(({ text }) => /Test: a|a \(test\)/.test(text))).toEqual([true, true, true, true]);
});

it.each([
  [[], /no destination. Set one of SLACK_WEBHOOK_URL/],
  [["--monitor", "c"], /no monitor "c". The monitors are a, b/],
])("says what to do when given %j and no destination", async (args, message) => {
  await expect(prepare({}, ...args).run()).rejects.toThrow(message);
});
