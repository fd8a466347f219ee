import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const COMMAND = resolve("dist/cli/main.js");
const OWN_SETTING =
  /^(SPIKEWATCH_|X_|BLUESKY_|MASTODON_|AZURE|EVENT_HUB|IOT_HUB|SLACK_|TEAMS_|WEBHOOK_|DISCORD_|SMTP_|EMAIL_|PAGERDUTY_|POWER_BI|DETECTOR_|FORCE_COLOR)/i;

export const scratchFolder = () => mkdtempSync(join(tmpdir(), "spikewatch-test-"));

interface RunOptions {
  environment?: Record<string, string>;
  cwd: string;
}

/** Starts the built command, with none of the developer's own credentials. */
export function spawnCommand(args: string[], { environment, cwd }: RunOptions) {
  const inherited = Object.entries(process.env).filter(([name]) => !OWN_SETTING.test(name));
  const child = spawn(process.execPath, [COMMAND, ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...environment },
  });
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].setEncoding("utf8").on("data", (data) => (text[name] += data));
  const ended = once(child, "close").then(([code]) => ({ code: code as number | null, ...text }));
  return { child, text, ended };
}

export const runCommand = (args: string[], options: RunOptions) => spawnCommand(args, options).ended;

export interface DevOptions {
  /** What monitors.json would hold. Without it, the demo runs. */
  config?: object;
  environment?: Record<string, string>;
  /** The folder to run in, which then outlives `stop`. The data goes to .spikewatch in it. */
  cwd?: string;
  args?: string[];
}

/** Starts the built `spikewatch dev` on a free port, and waits until it is ready. */
export async function startDev({ config, environment, cwd: given, args = [] }: DevOptions = {}) {
  const cwd = given ?? scratchFolder();
  if (config) writeFileSync(join(cwd, "monitors.json"), JSON.stringify(config));
  const flags = ["--port", "0", ...(config ? ["--config", "monitors.json"] : []), ...args];
  const { child, text, ended } = spawnCommand(["dev", ...flags], { environment, cwd });
  const output = () => text.stdout + text.stderr;
  await new Promise<void>((ready, fail) => {
    child.stdout.on("data", () => /^Event Hubs: .*\n/m.test(text.stdout.slice(0, 10_000)) && ready());
    void ended.then(() => fail(new Error(`dev ended before it was ready:\n${output()}`)));
  });
  const printed = (label: string) => new RegExp(`^${label}: (.*)$`, "m").exec(text.stdout)?.[1] as string;

  return {
    url: printed("Dashboard"),
    hub: printed("Event Hubs"),
    iotHub: printed("IoT Hub"),
    cwd,
    pid: child.pid!,
    output,
    /** Resolves to the exit code. */
    async stop(signal: NodeJS.Signals = "SIGTERM") {
      child.kill(signal);
      const { code } = await ended;
      if (given === undefined) rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
      return code;
    },
  };
}

export type Dev = Awaited<ReturnType<typeof startDev>>;

export async function readPoints(dev: Dev, monitor: string, query: Record<string, string> = {}): Promise<any[]> {
  const response = await fetch(`${dev.url}/api/monitors/${monitor}/series?${new URLSearchParams(query)}`);
  return ((await response.json()) as any).points;
}

/** How long `expect.poll` waits for another process. It only ends a hung test. */
export const PATIENCE = { timeout: 60_000, interval: 100 };
