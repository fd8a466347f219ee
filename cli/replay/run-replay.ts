import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { listDeadLetters } from "../../shared/events/dead-letters.js";
import { counted } from "../../shared/formats/readable.js";
import { MONITOR_POINT_COLUMNS, type Point } from "../../shared/series/point.js";
import type { Services } from "../../shared/app/services.js";
import { RECORD_PREFIX } from "../../shared/telemetry/records.js";
import type { ReadOptions } from "../files/read-options.js";
import { findConfig } from "../find-config.js";
import { runFunctions } from "../local/run-functions.js";
import type { LogEntry } from "../local/runner/index.js";
import { startStandIns, type StandIns } from "../local/stand-ins.js";
import { openRemote } from "../open-target.js";
import { printPoints } from "../output/print-points.js";
import { writeText } from "../output/write-text.js";
import { stopSignal } from "../stop-signal.js";
import { createProgress, type Progress } from "./progress.js";
import { readReplayed } from "./read-replayed.js";
import { sendFile, type SentFile } from "./send-file.js";
import { seriesTable } from "./series-table.js";

export interface ReplayOptions extends ReadOptions {
  config?: string;
  monitor?: string;
  data?: string;
  remote?: boolean;
  format: "table" | "json" | "csv";
}

const REASONS_SHOWN = 3;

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

async function printSeries(services: Services, sent: SentFile, format: ReplayOptions["format"]): Promise<void> {
  const all: Point[][] = [];
  for (const [monitor, buckets] of sent.buckets) {
    for await (const points of readReplayed(services, monitor, buckets)) all.push(points);
    if (format === "table") await writeText(seriesTable(monitor, all.splice(0).flat()));
  }
  if (format !== "table") await printPoints(all.flat(), format, MONITOR_POINT_COLUMNS);
}

async function replayLocally(
  standIns: StandIns,
  file: string,
  options: ReplayOptions,
  progress: Progress,
): Promise<void> {
  const started = Date.now();
  const services = standIns.app.services(console);
  let failed = false;
  const log = ({ level, message }: LogEntry): void => {
    if (level === "error") progress.note(message);
    if (message.startsWith(`${RECORD_PREFIX}{"record":"detect"`)) failed = !message.includes('"failedMonitors":0');
  };
  const runner = await runFunctions(standIns, { log });
  try {
    // The next events are sent while the last are counted, but sending never runs further ahead than that.
    let counting: Promise<void> | undefined;
    async function onSent(): Promise<void> {
      await counting;
      (counting = runner.drained()).catch(() => {});
    }
    const sent = await sendFile(services, file, { ...options, progress, onSent });
    await runner.drained();
    progress.note(`Sent ${counted(sent.events, "event")} through the hub and the aggregator.`);
    if ((await reportDeadLetters(services, started, progress)) >= sent.events) throw new Error("No event was counted.");
    progress.update("Judging…");
    await runner.fire("detectAnomalies");
    if (failed) process.exitCode = 1;
    progress.note(
      failed ? "Some buckets could not be judged." : `Judged in ${((Date.now() - started) / 1000).toFixed(1)} s.`,
    );
    await printSeries(services, sent, options.format);
  } finally {
    await runner.stop();
  }
}

async function replayRemotely(file: string, options: ReplayOptions, progress: Progress): Promise<void> {
  const app = openRemote(options.config);
  try {
    const { events } = await sendFile(app.services(console), file, { ...options, progress });
    progress.note(
      `Sent ${counted(events, "event")} to the hub. The app's next detection run judges them: see its dashboard.`,
    );
  } finally {
    await app.close();
  }
}

export async function runReplay(file: string, options: ReplayOptions): Promise<void> {
  const progress = createProgress();
  const interrupted = stopSignal().then(() => Promise.reject(new Error("Stopped. Replaying the file again is safe.")));
  interrupted.catch(() => {});
  if (options.remote) return Promise.race([replayRemotely(file, options, progress), interrupted]);

  const scratch = options.data === undefined;
  const folder = options.data ?? mkdtempSync(join(tmpdir(), "spikewatch-"));
  // A closed pipe ends the process without unwinding.
  if (scratch) process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const settings = {
    SPIKEWATCH_CONFIG: findConfig(options.config),
    SPIKEWATCH_LOCAL: "replay",
    SPIKEWATCH_RETENTION_DAYS: "",
    IOT_HUB_MONITOR: "",
  };
  const standIns = await startStandIns({ folder, scratch, settings });
  try {
    await Promise.race([replayLocally(standIns, file, options, progress), standIns.failed, interrupted]);
  } finally {
    await standIns.stop();
  }
}
