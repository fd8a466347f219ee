// Time and peak memory of `spikewatch detect` and `replay` as a file grows tenfold, and how soon `explore` is ready.
// It makes its own files, so it needs no data folder.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { alignedTable } from "../../cli/output/aligned-table.js";
import { buildWorkbook } from "../cli/files/build-workbook.js";

type Sample = [time: number, value: number];

const COMMAND = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const REPORT_USAGE = new URL("report-usage.js", import.meta.url).href;

const iso = (time: number) => new Date(time).toISOString();
const FORMATS: Record<string, (samples: Sample[]) => string | Buffer> = {
  csv: (samples) => `timestamp,value\n${samples.map(([time, value]) => `${iso(time)},${value}\n`).join("")}`,
  json: (samples) => JSON.stringify(samples.map(([time, value]) => ({ timestamp: iso(time), value }))),
  jsonl: (samples) => samples.map(([time, value]) => `{"timestamp":"${iso(time)}","value":${value}}\n`).join(""),
  xlsx: (samples) =>
    buildWorkbook(
      samples
        .map(([time, value]) => `<row><c s="1"><v>${time / 86_400_000 + 25_569}</v></c><c><v>${value}</v></c></row>`)
        .join(""),
    ),
};

/** Posts in no order, a thousand to the hour. 7,919 is prime, so multiplying by it shuffles the rows. */
const shuffledPosts = ({ length }: Sample[]) =>
  `id,timestamp,likes\n${Array.from({ length }, (_, i) => `${i},${iso(Date.UTC(2024, 0) + ((i * 7919) % length) * 3600)},${i % 11}\n`).join("")}`;
const devices = (samples: Sample[]) =>
  `timestamp,device,value\n${samples.map(([, value], i) => `${iso(samples[Math.floor(i / 100)]![0])},d${i % 100},${value}\n`).join("")}`;
const CASES = [
  ...Object.entries(FORMATS).map(([format, write]) => ["detect", format, write] as const),
  ["detect", "csv, 100 devices", devices] as const,
  ["replay", "csv", shuffledPosts] as const,
];

export async function run(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "spikewatch-bench-"));
  const rows: string[][] = [];
  let exploreSeconds: number;
  try {
    for (const [command, format, write] of CASES) {
      const measured = [];
      for (const count of [100_000, 1_000_000]) {
        const path = join(folder, "points");
        await writeFile(path, write(samplesOf(count)));
        measured.push(measure(command, path));
      }
      const [small, large] = measured as [Usage, Usage];
      const growth = [large.seconds / small.seconds, large.megabytes / small.megabytes].map((n) => `${n.toFixed(1)}×`);
      rows.push([
        `${command} ${format}`,
        ...measured.map((m) => `${m.seconds.toFixed(1)} s, ${m.megabytes.toFixed(0)} MB`),
        growth.join(", "),
      ]);
    }
    exploreSeconds = await timeExplore(join(folder, "explore.csv"));
  } finally {
    await rm(folder, { recursive: true });
  }
  const titles = ["File", "100,000 rows", "1,000,000 rows", "Growth (target: at most 10×)"];
  console.log("Processor time and peak memory of each command with --format json");
  console.log(
    alignedTable(
      titles.map((title) => ({ title })),
      rows,
    ).join("\n"),
  );
  console.log(`explore, 5,900 buckets: the dashboard is ready after ${exploreSeconds.toFixed(1)} s (target: 15 s)`);
}

/** On the wall clock, since that is what a person waits. Each bucket costs storage rows, so the most buckets are the worst case. */
async function timeExplore(path: string): Promise<number> {
  await writeFile(path, FORMATS.csv!(samplesOf(5900)));
  const started = performance.now();
  const child = spawn(process.execPath, [COMMAND, "explore", path, "--port", "0"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(child, "close");
  // It prints nothing before the dashboard is ready.
  await Promise.race([once(child.stdout, "data"), ended]);
  const seconds = (performance.now() - started) / 1000;
  child.kill();
  if ((await ended)[0] !== 0) throw new Error(`explore failed on ${path}`);
  return seconds;
}

/** One value a minute, with a daily season and noise. */
function samplesOf(count: number): Sample[] {
  return Array.from({ length: count }, (_, i) => {
    const value = 100 + 30 * Math.sin((2 * Math.PI * i) / 1440) + 5 * ((Math.sin(i) * 1e4) % 1);
    return [Date.UTC(2024, 0, 1, 0, i), Number(value.toFixed(2))];
  });
}

interface Usage {
  seconds: number;
  megabytes: number;
}

function measure(command: string, path: string): Usage {
  const args = ["--import", REPORT_USAGE, COMMAND, command, path, "--format", "json"];
  const { status, stderr } = spawnSync(process.execPath, args, {
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`${command} failed on ${path}: ${stderr}`);
  return JSON.parse(stderr.trim().split("\n").at(-1)!);
}
