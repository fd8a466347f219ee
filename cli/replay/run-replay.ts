import type { Services } from "../../shared/app/services.js";
import { counted } from "../../shared/formats/readable.js";
import { MONITOR_POINT_COLUMNS, type Point } from "../../shared/series/point.js";
import { openTable } from "../files/open-table.js";
import type { ReadOptions } from "../files/read-options.js";
import type { Table } from "../files/table.js";
import { findConfig } from "../find-config.js";
import { startStandIns } from "../local/stand-ins.js";
import { openRemote } from "../open-target.js";
import { printPoints } from "../output/print-points.js";
import { writeText } from "../output/write-text.js";
import { stopSignal } from "../stop-signal.js";
import { pacedHub } from "./paced-hub.js";
import { createProgress, type Progress } from "./progress.js";
import { readReplayed } from "./read-replayed.js";
import { REPLAY_SETTINGS, replayLocally, scratchFolder } from "./replay-locally.js";
import { sendFile, type SentFile } from "./send-file.js";
import { seriesTable } from "./series-table.js";

export interface ReplayOptions extends ReadOptions {
  config?: string;
  monitor?: string;
  data?: string;
  remote?: boolean;
  format: "table" | "json" | "csv";
}

async function printSeries(services: Services, sent: SentFile, format: ReplayOptions["format"]): Promise<void> {
  const all: Point[][] = [];
  for (const [monitor, buckets] of sent.buckets) {
    for await (const points of readReplayed(services, monitor, buckets)) all.push(points);
    if (format === "table") await writeText(seriesTable(monitor, all.splice(0).flat()));
  }
  if (format !== "table") await printPoints(all.flat(), format, MONITOR_POINT_COLUMNS);
}

async function replayRemotely(table: Table, options: ReplayOptions, progress: Progress): Promise<void> {
  const app = openRemote(options.config);
  try {
    const services = app.services(console);
    const hub = pacedHub(services.hubs.events, { onBusy: () => progress.update("The hub is busy. Waiting…") });
    const { events } = await sendFile({ ...services, hubs: { events: hub } }, table, { ...options, progress });
    progress.note(
      `Sent ${counted(events, "event")} to the hub. The app's next detection run judges them: see its dashboard.`,
    );
  } finally {
    await app.close();
  }
}

export async function runReplay(file: string, options: ReplayOptions): Promise<void> {
  const progress = createProgress();
  progress.update("Reading…");
  const table = await openTable(file, { ...options, onNote: progress.note });
  const interrupted = stopSignal().then(() => Promise.reject(new Error("Stopped. Replaying the file again is safe.")));
  interrupted.catch(() => {});
  if (options.remote) return Promise.race([replayRemotely(table, options, progress), interrupted]);

  const isScratch = options.data === undefined;
  const settings = { ...REPLAY_SETTINGS, SPIKEWATCH_CONFIG: findConfig(options.config) };
  const standIns = await startStandIns({
    folder: options.data ?? scratchFolder(),
    scratch: isScratch,
    settings,
  });
  const print = (sent: SentFile): Promise<void> => printSeries(standIns.app.services(console), sent, options.format);
  try {
    await Promise.race([
      replayLocally(standIns, table, { ...options, progress, isScratch }, print),
      standIns.failed,
      interrupted,
    ]);
  } finally {
    await standIns.stop();
  }
}
