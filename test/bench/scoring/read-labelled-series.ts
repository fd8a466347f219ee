import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parse } from "csv-parse/sync";
import type { NabWindow } from "./score-nab.js";

export interface Series {
  name: string;
  times: number[];
  values: number[];
  /** The median time between rows. */
  stepMs: number;
  timeZone?: string;
}

export interface LabelledSeries extends Series {
  incident: boolean[];
  /** The verdicts of Microsoft's engine, where the set has them. */
  microsoft?: boolean[];
}

export interface NabSeries extends Series {
  windows: NabWindow[];
}

export const LABELLED_SETS = { tweets: "hourly/tweets", services: "hourly/services", web: "five-minute/web" };

const toTime = (text: string) => Date.parse(`${text.slice(0, 19).replace(" ", "T")}Z`);

function readSeries(file: string, name: string) {
  const rows = parse<Record<string, string>>(readFileSync(file), { columns: true });
  const times = rows.map((row) => toTime(row.timestamp));
  const steps = times
    .slice(1)
    .map((time, row) => time - times[row])
    .sort((a, b) => a - b);
  const series: Series = {
    name,
    times,
    values: rows.map((row) => Number(row.value)),
    stepMs: steps[steps.length >> 1],
  };
  return { rows, series };
}

export function readSet(dataFolder: string, set: string): LabelledSeries[] {
  const folder = join(dataFolder, set);
  return readdirSync(folder)
    .sort()
    .map((file) => {
      const { rows, series } = readSeries(join(folder, file), basename(file, ".csv"));
      const column = (name: string) => rows.map((row) => row[name] === "1");
      return {
        ...series,
        incident: column("incident"),
        microsoft: rows[0].microsoft ? column("microsoft") : undefined,
      };
    });
}

export function readNab(dataFolder: string): NabSeries[] {
  const labels: Record<string, [string, string][]> = JSON.parse(
    readFileSync(join(dataFolder, "nab", "windows.json"), "utf8"),
  );
  return Object.entries(labels).map(([name, windows]) => {
    const { series } = readSeries(join(dataFolder, "nab", name), name);
    const { times } = series;
    return {
      ...series,
      windows: windows.map(([first, last]) => [times.indexOf(toTime(first)), times.lastIndexOf(toTime(last))]),
    };
  });
}
