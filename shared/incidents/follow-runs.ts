// The rule that turns one series' verdicts into incidents. The dashboard's preview shares it, so it is browser-safe.
import type { Verdict } from "../detection/verdict.js";
import type { Monitor } from "../monitors/monitor.js";
import type { Resolution } from "./incident.js";

/** An empty or incomplete bucket is no sign of recovery, so a run goes on across them, until there are this many. */
export const GAP_BUCKETS = 12;

export type RunRules = Pick<Monitor, "stepMs" | "resolveAfter">;

/** Anomalous buckets of one series, with fewer than `resolveAfter` normal ones between any two. */
export interface Run {
  start: number;
  /** The end of its last anomalous bucket. */
  end: number;
  /** The last bucket whose verdict, or lack of one, bears on it. */
  lastBucket: number;
  /** The normal buckets since `end`. */
  normalBuckets: number;
  /** Null while it goes on. */
  resolution: Extract<Resolution, "recovered" | "new-level" | "no-data"> | null;
}

/** Ends a run that has had no verdict for too long before `time`. */
export function endAtGap(run: Run | undefined, time: number, { stepMs }: RunRules): void {
  if (run?.resolution !== null || time <= run.lastBucket + GAP_BUCKETS * stepMs) return;
  run.lastBucket += GAP_BUCKETS * stepMs;
  run.resolution = "no-data";
}

/** Adds a series' next verdict to its runs, and returns the run that it bears on, if any. */
export function followRuns(
  runs: Run[],
  bucket: number,
  { isAnomaly, settled }: Pick<Verdict, "isAnomaly" | "settled">,
  rules: RunRules,
): Run | undefined {
  endAtGap(runs.at(-1), bucket, rules);
  if (runs.at(-1)?.resolution !== null) {
    if (!isAnomaly) return undefined;
    runs.push({ start: bucket, end: bucket, lastBucket: bucket, normalBuckets: 0, resolution: null });
  }
  const run = runs.at(-1)!;
  run.lastBucket = bucket;
  run.normalBuckets = isAnomaly ? 0 : run.normalBuckets + 1;
  if (isAnomaly) run.end = bucket + rules.stepMs;
  else if (settled) run.resolution = "new-level";
  else if (run.normalBuckets >= rules.resolveAfter) run.resolution = "recovered";
  return run;
}
