import { endAtGap, followRuns, type Run, type RunRules } from "../../shared/incidents/follow-runs.js";
import { groupInto } from "../../shared/series/group-into.js";
import { gatherOverlapping } from "../incidents/cards.js";
import type { Rejudged } from "./rejudge.js";

function findRuns(series: readonly Rejudged[], rules: RunRules): Run[] {
  const runs: Run[] = [];
  for (const { timestamp, isAnomaly, settled } of series) {
    const bucket = Date.parse(timestamp);
    if (isAnomaly === null) endAtGap(runs.at(-1), bucket, rules);
    else followRuns(runs, bucket, { isAnomaly, settled }, rules);
  }
  return runs;
}

/** The cards that one group's points would make: the app's own rule finds the runs, and those that overlap are one. */
export function countIncidents(points: readonly Rejudged[], rules: RunRules): number {
  const runs = [...groupInto(points, ({ metric }) => metric).values()].flatMap((series) => findRuns(series, rules));
  return gatherOverlapping(runs, ({ start, end, resolution }) => [start, resolution === null ? Infinity : end]).length;
}
