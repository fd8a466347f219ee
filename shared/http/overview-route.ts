import type { HttpRequest } from "@azure/functions";
import { listIncidents } from "../incidents/list-incidents.js";
import { NO_GROUP } from "../events/read-event.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import { groupInto } from "../series/group-into.js";
import { readGroups } from "../aggregates/groups.js";
import type { Point } from "../series/point.js";
import { readExtents, readNewestBucket } from "../verdicts/read-extents.js";
import { readSeries } from "../verdicts/read-series.js";
import type { Services } from "../app/services.js";
import { HttpError } from "./http-error.js";
import { rankGroups, type Ranked } from "./overview-ranking.js";
import type { GroupSummary, Overview, Sparkline } from "./overview-types.js";
import { monitorOf, type Route } from "./route.js";

const SPARKLINE_BUCKETS = 48;
const DEFAULT_LIMIT = 6;
const MAX_LIMIT = 100;

const iso = (time: number): string => new Date(time).toISOString();

function readLimit(request: HttpRequest): number {
  const text = request.query.get("limit");
  if (!text) return DEFAULT_LIMIT;
  if (/^\d+$/.test(text) && Number(text) <= MAX_LIMIT) return Number(text);
  throw new HttpError(400, "BadArgument", `"limit" must be a whole number from 0 to ${MAX_LIMIT}.`);
}

function toSparkline(metric: string, points: readonly Point[], buckets: readonly string[]): Sparkline {
  const valued = points.filter((point) => point.metric === metric && point.value !== null);
  // Half a bucket's count would look like a collapse.
  const finished = valued.filter(({ status }) => status !== "open" && status !== "incomplete");
  const pointAt = new Map(finished.map((point) => [point.timestamp, point]));
  const slots = buckets.map((bucket) => pointAt.get(bucket));
  return {
    metric,
    values: slots.map((point) => point?.value ?? null),
    lower: slots.map((point) => (point?.expectedValue == null ? null : point.expectedValue - point.lowerMargin!)),
    upper: slots.map((point) => (point?.expectedValue == null ? null : point.expectedValue + point.upperMargin!)),
    isAnomaly: slots.map((point) => point?.isAnomaly === true),
    latest: valued.findLast((point) => point.partial || finished.includes(point)) ?? valued.at(-1) ?? null,
  };
}

/** `limit` is the number of groups that get sparklines. */
export async function readOverview(services: Services, monitor: Monitor, limit: number): Promise<Overview> {
  const { storage } = services;
  const { stepMs } = monitor;
  const [groups, extents, open] = await Promise.all([
    readGroups(storage, monitor),
    readExtents(storage, monitor),
    listIncidents(services, [monitor], { state: "open", limit: Infinity }),
  ]);
  const reach = SPARKLINE_BUCKETS * stepMs;
  const present = bucketOf(services.now(), stepMs) + stepMs;
  const isRecent = [...extents.values()].some(({ last }) => last >= present - reach);
  const newest = isRecent ? undefined : await readNewestBucket(storage, monitor);
  const isPast = newest !== undefined && newest < present - reach;
  const to = isPast ? newest + stepMs : present;
  const from = to - reach;

  const ranked = await rankGroups(services, monitor, { groups, to, open });
  const worst = ranked.slice(0, limit);
  const query = { from, to, groups: worst.map(({ group }) => group), asJudged: true };
  const pointsOf = groupInto(await readSeries(services, monitor, query), ({ group }) => group ?? NO_GROUP);
  const buckets = Array.from({ length: SPARKLINE_BUCKETS }, (_, index) => iso(from + index * stepMs));

  function summarise({ group, state }: Ranked): GroupSummary {
    const extent = extents.get(group);
    const [first, last] = extent ? [iso(extent.first), iso(extent.last)] : [null, null];
    return { group: group === NO_GROUP ? null : group, state, first, last };
  }

  return {
    from: iso(from),
    to: iso(to),
    isPast,
    groups: ranked.map(summarise),
    worst: worst.map((entry) => ({
      ...summarise(entry),
      sparklines: monitor.metrics.map(({ name }) => toSparkline(name, pointsOf.get(entry.group) ?? [], buckets)),
    })),
  };
}

export const overviewRoute: Route = async (services, request) => ({
  jsonBody: await readOverview(services, monitorOf(services, request), readLimit(request)),
});
