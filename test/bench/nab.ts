import { readFileSync } from "node:fs";
import { join } from "node:path";
import { monitor } from "./scoring/detectors.js";
import { readNab, type NabSeries } from "./scoring/read-labelled-series.js";
import { normaliseNabScore, openingRows, probationRows, scoreNabFile } from "./scoring/score-nab.js";

/** NAB lets one threshold be chosen for the whole corpus. The first is a default monitor. */
const SETTINGS = [{}, { sensitivity: 93 }, { sensitivity: 90 }, { sensitivity: 95, memory: 8640 }];

function score(files: NabSeries[], detections: Record<string, number[]>): string {
  const raw = files.reduce(
    (sum, file) => sum + scoreNabFile(file.values.length, file.windows, detections[file.name]),
    0,
  );
  return normaliseNabScore(raw, files.flatMap((file) => file.windows).length).toFixed(2);
}

/** Where the points short of 100 go. */
function losses(files: NabSeries[], detections: Record<string, number[]>): string {
  let [windows, missed, falseAlerts] = [0, 0, 0];
  const inside: Record<string, number[]> = {};
  for (const file of files) {
    const counted = detections[file.name].filter((row) => row >= probationRows(file.values.length));
    const hits = file.windows.map(([first, last]) => counted.filter((row) => row >= first && row <= last));
    inside[file.name] = hits.flat();
    windows += hits.length;
    missed += hits.filter((rows) => rows.length === 0).length;
    falseAlerts += counted.length - hits.flat().length;
  }
  const [all, withoutFalse] = [detections, inside].map((rows) => Number(score(files, rows)));
  const forMissed = (100 * missed) / windows;
  return (
    `${forMissed.toFixed(1)} to ${missed} missed windows, ${(100 - forMissed - withoutFalse).toFixed(1)} to lateness, ` +
    `${(withoutFalse - all).toFixed(1)} to ${falseAlerts} false alerts`
  );
}

export async function run(dataFolder: string): Promise<void> {
  const files = readNab(dataFolder);
  const artime = JSON.parse(readFileSync(join(dataFolder, "nab", "artime-detections.json"), "utf8"));
  console.log(`NAB, standard profile (${files.length} files)`);
  console.log(`  ARTime's published detections: ${score(files, artime)} (a right scorer gives 74.85)`);
  for (const changes of SETTINGS) {
    const detections = Object.fromEntries(files.map((file) => [file.name, openingRows(monitor(changes)(file))]));
    console.log(`  Spikewatch ${JSON.stringify(changes)}: ${score(files, detections)} (target: ≥ 65)`);
    console.log(`    lost ${losses(files, detections)}`);
    const groups = groupsWithWindows(files).map(([group, members]) => `${group} ${score(members, detections)}`);
    console.log(`    ${groups.join(", ")}`);
  }
}

function groupsWithWindows(files: NabSeries[]): [string, NabSeries[]][] {
  const names = new Set(files.filter((file) => file.windows.length > 0).map((file) => file.name.split("/")[0]));
  return [...names].map((group) => [group, files.filter((file) => file.name.startsWith(`${group}/`))]);
}
