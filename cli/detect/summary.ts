import { DAY_MS } from "../../shared/detection/durations.js";
import type { TableColumn } from "../output/aligned-table.js";
import { counted, readableNumber, readableTime } from "../../shared/formats/readable.js";
import type { Detection } from "./detect-file.js";
import type { Point } from "./point.js";

/** Anomalies in a row on one side of the band, by their indexes. They are one thing to look into. */
export interface Run {
  first: number;
  last: number;
  /** The point furthest outside its band. */
  peak: number;
  severity: number;
  side: "▲ high" | "▼ low" | "■ stuck";
}

export function findRuns(points: readonly Point[]): Run[] {
  const runs: Run[] = [];
  points.forEach(({ value, verdict }, i) => {
    if (!verdict?.isAnomaly) return;
    const { severity } = verdict;
    const side = verdict.reason === "stuck" ? "■ stuck" : value! > verdict.expectedValue ? "▲ high" : "▼ low";
    const run = runs.at(-1);
    if (run?.last !== i - 1 || run.side !== side) runs.push({ first: i, last: i, peak: i, severity, side });
    else Object.assign(run, { last: i }, severity > run.severity && { peak: i, severity });
  });
  return runs;
}

/** The most severe runs, in order of time. */
export function mostSevere(runs: readonly Run[], count: number): Run[] {
  return runs
    .toSorted((a, b) => b.severity - a.severity)
    .slice(0, count)
    .sort((a, b) => a.first - b.first);
}

/** The series to show in full: all of a few, or else those with the most severe anomalies. */
export function seriesToShow(detections: readonly Detection[], count: number): Detection[] {
  const worst = ({ points }: Detection): number =>
    points.reduce((most, { severity }) => Math.max(most, severity ?? 0), 0);
  const ranked = detections
    .map((detection) => ({ detection, worst: worst(detection) }))
    .sort((a, b) => b.worst - a.worst);
  const shown = new Set(ranked.slice(0, count).map(({ detection }) => detection));
  return detections.filter((detection) => shown.has(detection));
}

/** @example "Not shown: 40 more series, 3 of them with anomalies." */
export function describeOthers(detections: readonly Detection[], shown: readonly Detection[]): string {
  const others = detections.filter((detection) => !shown.includes(detection));
  const unusual = others.filter(({ points }) => points.some(({ isAnomaly }) => isAnomaly)).length;
  return `Not shown: ${counted(others.length, "more series", "more series")}, ${unusual || "none"} of them with anomalies.`;
}

export function titleOf({ valueName, group }: Detection): string {
  return group === undefined ? valueName : `${valueName} of ${group}`;
}

/** @example "168 points, 1 hour apart · season of 24 points · sensitivity 95" */
export function describeSeries({ points, step, period, window, memory, sensitivity }: Detection): string {
  return [
    counted(points.length, "point") + (step ? `, ${step.name} apart` : ""),
    period && `season of ${counted(period, "point")}`,
    window && `window of ${window}`,
    memory && `memory of ${readableNumber(memory)}`,
    `sensitivity ${sensitivity}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @example "7 anomalies in 3 runs" */
export function describeAnomalies({ points }: Detection, runs: readonly Run[]): string {
  const count = runs.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  const unjudged = points.filter(({ verdict }) => !verdict).length;
  return (
    (count === 0 ? "No anomalies" : counted(count, "anomaly", "anomalies")) +
    (runs.length < count ? ` in ${counted(runs.length, "run")}` : "") +
    (unjudged > 0 ? ` (${counted(unjudged, "point")} not judged)` : "")
  );
}

/** A point's time in UTC, or its number in a file without times. */
export function labelOf({ points, step }: Detection, index: number): string {
  const { timestamp } = points[index]!;
  if (timestamp === null) return String(index + 1);
  return step && step.ms >= DAY_MS ? readableTime(timestamp).replace(/ 00:00$/, "") : readableTime(timestamp);
}

/** One row for each run, with the figures of its peak. */
export function runTable(detection: Detection, runs: readonly Run[]): { columns: TableColumn[]; rows: string[][] } {
  const hasLongRuns = runs.some(({ first, last }) => last > first);
  const figures = [hasLongRuns ? "Peak" : "Value", "Expected", "Normal range", "Severity"];
  const columns: TableColumn[] = [
    { title: detection.step ? "Time (UTC)" : "Point" },
    { title: "Side" },
    ...(hasLongRuns ? ["Points", ...figures] : figures).map((title) => ({ title, align: "right" as const })),
  ];
  const rows = runs.map(({ first, last, peak, severity, side }) => {
    const { value, verdict } = detection.points[peak]!;
    const { expectedValue, lowerMargin, upperMargin } = verdict!;
    return [
      labelOf(detection, first),
      side,
      ...(hasLongRuns ? [readableNumber(last - first + 1)] : []),
      readableNumber(value),
      readableNumber(expectedValue),
      `${readableNumber(expectedValue - lowerMargin)} to ${readableNumber(expectedValue + upperMargin)}`,
      severity < 0.005 ? "<0.01" : severity.toFixed(2),
    ];
  });
  return { columns, rows };
}
