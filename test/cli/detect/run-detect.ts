import { fileURLToPath } from "node:url";
import { detectFile } from "../../../cli/detect/detect-file.js";

export const exported = (name: string) => fileURLToPath(new URL(`../files/fixtures/${name}`, import.meta.url));

export async function detectAt(path: string, options = {}) {
  const notes: string[] = [];
  const series = await detectFile(path, { ...options, onNote: (note) => notes.push(note) });
  const points = series.flatMap((each) => each.points);
  return {
    series,
    points,
    groups: series.map(({ group }) => group),
    sum: Number(points.reduce((sum, { value }) => sum + (value ?? 0), 0).toFixed(6)),
    flagged: points.filter(({ isAnomaly }) => isAnomaly).map(({ timestamp }) => timestamp?.slice(8, 16)),
    notes: notes.join("\n"),
  };
}
