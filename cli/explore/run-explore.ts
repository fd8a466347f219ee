import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openTable } from "../files/open-table.js";
import { openPort, type HttpPort, type Runner } from "../local/runner/index.js";
import { startStandIns } from "../local/stand-ins.js";
import { writeText } from "../output/write-text.js";
import { createProgress } from "../replay/progress.js";
import { REPLAY_SETTINGS, replayLocally, scratchFolder } from "../replay/replay-locally.js";
import type { SentFile } from "../replay/send-file.js";
import { DEFAULT_PORT } from "../shared-options.js";
import { stopSignal } from "../stop-signal.js";
import type { Proposal } from "./choose-metrics.js";
import { proposeMonitor, type Wishes } from "./propose-monitor.js";

export interface ExploreOptions extends Omit<Wishes, "onNote"> {
  port?: number;
}

/** The file stays on this machine, and the page asks for no key, whatever `.env` holds. */
const OFFLINE = { AZURE_LANGUAGE_ENDPOINT: "", SPIKEWATCH_API_KEY: "" };
/** Without a run now and then, health would say that detection has stopped. */
const TICK_MS = 60_000;

export async function runExplore(file: string, options: ExploreOptions): Promise<void> {
  const progress = createProgress();
  const reading = { ...options, onNote: progress.note };
  progress.update("Reading…");
  const table = await openTable(file, reading);
  const monitor = await proposeMonitor(table, reading);

  const stopped = stopSignal();
  const port = await (options.port === undefined
    ? openPort(DEFAULT_PORT).catch(() => openPort(0))
    : openPort(options.port));
  const folder = scratchFolder();
  const config = join(folder, "monitors.json");
  writeFileSync(config, configText(monitor));
  const settings = { ...REPLAY_SETTINGS, ...OFFLINE, SPIKEWATCH_CONFIG: config, SPIKEWATCH_PUBLIC_URL: port.url };
  const standIns = await startStandIns({ folder, scratch: true, settings });

  let firstPage: string | undefined;
  async function serve({ buckets }: SentFile, runner: Runner): Promise<void> {
    const [filled = []] = buckets.values();
    const [from = "", to = ""] = [filled[0]![0], filled.at(-1)![1]].map((time) => new Date(time).toISOString());
    firstPage = `/?file#/monitors/${monitor.id}?from=${from}&to=${to}`;
    progress.note("This monitors.json would watch the same thing live:");
    await writeText([configText(monitor), `\nDashboard: ${port.url}\n`]);
    progress.note("Ctrl-C stops it. Nothing is kept.");
    const timer = setInterval(() => void runner.fire("detectAnomalies").catch(() => {}), TICK_MS);
    await stopped.finally(() => clearInterval(timer));
  }
  try {
    const sending = {
      ...options,
      monitor: monitor.id,
      progress,
      isScratch: true,
      port: openingAt(port, () => firstPage),
    };
    await Promise.race([replayLocally(standIns, table, sending, serve), standIns.failed, stopped]);
  } finally {
    await standIns.stop();
  }
}

/** The address that is printed stays short, and leads to the file's time range. */
function openingAt(port: HttpPort, page: () => string | undefined): HttpPort {
  return {
    ...port,
    serve: (listener) =>
      port.serve(
        listener &&
          ((request, response) => {
            const location = request.url === "/" ? page() : undefined;
            if (location === undefined) listener(request, response);
            else response.writeHead(302, { location }).end();
          }),
      ),
  };
}

/** JSON with the source and each metric on one line, as people write it. */
function configText(monitor: Proposal): string {
  const text = JSON.stringify({ monitors: [monitor] }, null, 2);
  return `${text.replace(/(?<="source": |\n {8})\{\n[^]*?\n(?: {8}| {6})\}/g, (object) => object.replace(/\n */g, " "))}\n`;
}
