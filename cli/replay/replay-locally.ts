// What `replay` and `explore` share: the app on local stand-ins, fed with a file.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Services } from "../../shared/app/services.js";
import { listDeadLetters } from "../../shared/events/dead-letters.js";
import { counted } from "../../shared/formats/readable.js";
import { RECORD_PREFIX } from "../../shared/telemetry/records.js";
import type { Table } from "../files/table.js";
import { runFunctions } from "../local/run-functions.js";
import type { HttpPort, LogEntry, Runner } from "../local/runner/index.js";
import type { StandIns } from "../local/stand-ins.js";
import type { Progress } from "./progress.js";
import { sendFile, type Sending, type SentFile } from "./send-file.js";

/** With these the app sends no alert, and keeps all of a file however old. */
export const REPLAY_SETTINGS = { SPIKEWATCH_LOCAL: "replay", SPIKEWATCH_RETENTION_DAYS: "", IOT_HUB_MONITOR: "" };

const REASONS_SHOWN = 3;

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "spikewatch-"));
  // A closed pipe ends the process without unwinding.
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Sends a file through the hub, the aggregator and the detector. The functions run until `show` is done. */
export async function replayLocally(
  standIns: StandIns,
  table: Table,
  options: Sending & { port?: HttpPort },
  show: (sent: SentFile, runner: Runner) => Promise<void>,
): Promise<void> {
  const { progress, port } = options;
  const started = Date.now();
  const services = standIns.app.services(console);
  let failed = false;
  const log = ({ level, message }: LogEntry): void => {
    if (level === "error") progress.note(message);
    if (message.startsWith(`${RECORD_PREFIX}{"record":"detect"`)) failed = !message.includes('"failedMonitors":0');
  };
  const runner = await runFunctions(standIns, { log, port });
  try {
    // The next events are sent while the last are counted, but sending never runs further ahead than that.
    let counting: Promise<void> | undefined;
    async function onSent(): Promise<void> {
      await counting;
      (counting = runner.drained()).catch(() => {});
    }
    const sent = await sendFile(services, table, { ...options, onSent });
    await runner.drained();
    progress.note(`Sent ${counted(sent.events, "event")} through the hub and the aggregator.`);
    if ((await reportDeadLetters(services, started, progress)) >= sent.events) throw new Error("No event was counted.");
    progress.update("Judging…");
    await runner.fire("detectAnomalies");
    if (failed) process.exitCode = 1;
    progress.note(
      failed ? "Some buckets could not be judged." : `Judged in ${((Date.now() - started) / 1000).toFixed(1)} s.`,
    );
    await show(sent, runner);
  } finally {
    await runner.stop();
  }
}

async function reportDeadLetters({ storage }: Services, since: number, progress: Progress): Promise<number> {
  const reasons = new Set<string>();
  let count = 0;
  for await (const { enqueuedAt, reason } of listDeadLetters(storage)) {
    if (enqueuedAt < since) continue;
    count++;
    if (reasons.size < REASONS_SHOWN) reasons.add(reason);
  }
  for (const reason of reasons) progress.note(`Not counted: ${reason}.`);
  if (count > 0) progress.note(`${counted(count, "event")} went to the dead letters.`);
  return count;
}
