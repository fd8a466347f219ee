import { stat, writeFile } from "node:fs/promises";
import { POINT_COLUMNS } from "../../shared/series/point.js";
import { alignedTable } from "../output/aligned-table.js";
import { printPoints } from "../output/print-points.js";
import { smallChart } from "../output/small-chart.js";
import { terminalText } from "../output/terminal-text.js";
import { writeText } from "../output/write-text.js";
import { chartPage } from "./chart-page.js";
import type { Detection } from "./detect-file.js";
import type { DetectOptions } from "./options.js";
import {
  describeAnomalies,
  describeOthers,
  describeSeries,
  findRuns,
  mostSevere,
  runTable,
  seriesToShow,
  titleOf,
} from "./summary.js";

const MAX_SERIES = 8;
const MAX_RUNS = 30;
const MAX_WIDTH = 120;

export async function printDetection(path: string, detections: Detection[], options: DetectOptions): Promise<void> {
  const { format = "table", chart } = options;
  if (chart !== undefined) await writeChart(chart, path, detections);
  if (format !== "table") {
    const points = detections.flatMap((detection) => detection.points);
    const extra = (["group", "reason"] as const).filter((column) =>
      points.some((point) => point[column] !== undefined),
    );
    return printPoints(points, format, [...POINT_COLUMNS, ...extra]);
  }
  const shown = seriesToShow(detections, MAX_SERIES);
  const parts = shown.map((detection) => report(detection).join("\n"));
  if (shown.length < detections.length)
    parts.push(`${describeOthers(detections, shown)} --format csv prints every point.`);
  await writeText([`${parts.join("\n\n")}\n`]);
}

function report(detection: Detection): string[] {
  const { isTTY, columns: width } = process.stdout;
  const color = isTTY && process.stdout.hasColors();
  const runs = findRuns(detection.points);
  const { columns, rows } = runTable(detection, mostSevere(runs, MAX_RUNS));
  const more = `These are the ${MAX_RUNS} most severe. --format csv prints every point; a lower --sensitivity finds fewer.`;
  return [
    `${terminalText(titleOf(detection), 100)}: ${describeSeries(detection)}`,
    "",
    ...smallChart(detection.points, { width: Math.min(width || 80, MAX_WIDTH), color }),
    "",
    describeAnomalies(detection, runs),
    ...(runs.length > 0 ? ["", ...alignedTable(columns, rows)] : []),
    ...(runs.length > MAX_RUNS ? ["", more] : []),
  ];
}

async function writeChart(chartPath: string, dataPath: string, detections: Detection[]): Promise<void> {
  const name = terminalText(chartPath);
  const [chart, data] = await Promise.all([chartPath, dataPath].map((p) => stat(p, { bigint: true }).catch(() => {})));
  if (chart && chart.ino === data?.ino && chart.dev === data.dev) {
    throw new Error(`--chart ${name} would overwrite the data. Name another file, such as chart.html.`);
  }
  try {
    await writeFile(chartPath, chartPage(detections));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    throw new Error(`--chart ${name} cannot be written (${code}). Name a file in a folder that exists and is yours.`, {
      cause: error,
    });
  }
  console.error(`Wrote ${name}`);
}
