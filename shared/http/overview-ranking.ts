import type { Incident } from "../incidents/incident.js";
import { NO_GROUP } from "../events/read-event.js";
import type { Monitor } from "../monitors/monitor.js";
import { groupInto } from "../series/group-into.js";
import type { Point } from "../series/point.js";
import { MAX_POINTS } from "../verdicts/limit-points.js";
import { readSeries } from "../verdicts/read-series.js";
import type { Services } from "../app/services.js";
import { GROUP_STATES, type GroupState } from "./overview-types.js";

/** Groups are ranked on this many buckets, so that only the worst need a whole sparkline. */
const RECENT_BUCKETS = 12;

export interface Ranked {
  group: string;
  state: GroupState;
  /** Orders the groups of one state. */
  score: number;
}

/** How far a point lies from its expected value, where 1 is the edge of its band. */
function deviation({ value, expectedValue, upperMargin, lowerMargin }: Point): number {
  if (value === null || expectedValue === null || value === expectedValue) return 0;
  return (
    Math.abs(value - expectedValue) / Math.max(Number.EPSILON, value > expectedValue ? upperMargin! : lowerMargin!)
  );
}

function rank(group: string, points: readonly Point[], incidents: readonly Incident[] | undefined): Ranked {
  if (incidents) return { group, state: "incident", score: Math.max(...incidents.map(({ severity }) => severity)) };
  const severities = points.filter(({ isAnomaly }) => isAnomaly).map(({ severity }) => severity!);
  if (severities.length > 0) return { group, state: "anomaly", score: Math.max(...severities) };
  if (points.every(({ count }) => count === 0)) return { group, state: "silent", score: 0 };
  const state = points.some(({ status }) => status === "normal") ? "normal" : "unjudged";
  return { group, state, score: Math.max(...points.map(deviation)) };
}

/** The groups as they stood just before `to`, the worst first. */
export async function rankGroups(
  services: Services,
  monitor: Monitor,
  { groups, to, open }: { groups: readonly string[]; to: number; open: readonly Incident[] },
): Promise<Ranked[]> {
  const incidents = groupInto(open, ({ group }) => group ?? NO_GROUP);
  const from = to - RECENT_BUCKETS * monitor.stepMs;
  const atOnce = Math.floor(MAX_POINTS / RECENT_BUCKETS / monitor.metrics.length);
  const ranked: Ranked[] = [];
  for (let start = 0; start < groups.length; start += atOnce) {
    const some = groups.slice(start, start + atOnce);
    const points = await readSeries(services, monitor, { from, to, groups: some, asJudged: true });
    const pointsOf = groupInto(points, ({ group }) => group ?? NO_GROUP);
    ranked.push(...some.map((group) => rank(group, pointsOf.get(group) ?? [], incidents.get(group))));
  }
  return ranked.sort(
    (a, b) =>
      GROUP_STATES.indexOf(a.state) - GROUP_STATES.indexOf(b.state) ||
      b.score - a.score ||
      (a.group < b.group ? -1 : 1),
  );
}
