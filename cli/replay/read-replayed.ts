import type { Monitor } from "../../shared/monitors/monitor.js";
import { readGroups } from "../../shared/aggregates/groups.js";
import { union, type Interval, type Intervals } from "../../shared/series/intervals.js";
import type { Point } from "../../shared/series/point.js";
import { LONGEST_SILENCE, MAX_POINTS } from "../../shared/verdicts/limit-points.js";
import { readSeries } from "../../shared/verdicts/read-series.js";
import type { Services } from "../../shared/app/services.js";

/** A monitor's points from the first replayed bucket to the last, in slices that one reading can hold. */
export async function* readReplayed(services: Services, monitor: Monitor, buckets: Intervals): AsyncGenerator<Point[]> {
  const groups = await readGroups(services.storage, monitor);
  const silenceMs = LONGEST_SILENCE * monitor.stepMs;
  // An event is not accepted from further ahead than tomorrow.
  const end = Math.min(buckets.at(-1)![1], services.now() + 2 * 86_400_000);
  const sliceMs =
    Math.min(LONGEST_SILENCE, Math.floor(MAX_POINTS / (groups.length * monitor.metrics.length))) * monitor.stepMs;
  for (const [from, to] of union(buckets.map(([from, to]): Interval => [from, Math.min(end, to + silenceMs)]))) {
    for (let start = from; start < to; start += sliceMs) {
      yield await readSeries(services, monitor, { from: start, to: Math.min(to, start + sliceMs), groups });
    }
  }
}
