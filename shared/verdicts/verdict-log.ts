import type { Monitor } from "../monitors/monitor.js";
import type { Log } from "../telemetry/log.js";
import { describePoint } from "../series/describe-point.js";
import type { Point } from "../series/point.js";

/** A backfill or a thousand devices would drown the log, and it is billed by volume. Storage has every verdict. */
const MOST_LINES_OF_A_KIND = 10;

export interface VerdictLog {
  add: (points: readonly Point[]) => void;
  /** Logs the newest anomalies and the newest bucket's other verdicts, and returns the counts of all. */
  write: (log: Log, monitor: Monitor) => { points: number; anomalies: number };
}

const byTime = (a: Point, b: Point): number => Date.parse(a.timestamp) - Date.parse(b.timestamp);
const newest = (points: Point[]): Point[] => points.sort(byTime).slice(-MOST_LINES_OF_A_KIND);

export function createVerdictLog(): VerdictLog {
  const counts = { points: 0, anomalies: 0 };
  let anomalies: Point[] = [];
  const lastOfMetric = new Map<string, Point[]>();

  return {
    add(points) {
      const flagged = points.filter(({ isAnomaly }) => isAnomaly);
      counts.points += points.length;
      counts.anomalies += flagged.length;
      anomalies = newest(anomalies.concat(flagged));
      for (const point of points) {
        const last = lastOfMetric.get(point.metric);
        if (last === undefined || point.timestamp > last[0]!.timestamp) lastOfMetric.set(point.metric, [point]);
        else if (point.timestamp === last[0]!.timestamp && last.length < MOST_LINES_OF_A_KIND) last.push(point);
      }
    },

    write(log, monitor) {
      const others = newest([...lastOfMetric.values()].flat().filter(({ isAnomaly }) => !isAnomaly));
      const shown = [...anomalies, ...others].sort(byTime);
      const label = monitor.simulated ? "[simulated] " : "";
      if (counts.points > shown.length) {
        log.info(
          `${label}${monitor.id}: judged ${counts.points} points, ${counts.anomalies} of them anomalous. The newest:`,
        );
      }
      for (const point of shown) log[point.isAnomaly ? "warn" : "info"](label + describePoint(point));
      return counts;
    },
  };
}
