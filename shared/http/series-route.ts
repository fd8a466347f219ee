import type { HttpRequest, HttpResponseInit } from "@azure/functions";
import { MAX_AHEAD_MS } from "../events/read-event.js";
import { csvLine } from "../formats/csv.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import { readGroups } from "../aggregates/groups.js";
import { MONITOR_POINT_COLUMNS, type Point } from "../series/point.js";
import { MAX_POINTS, TooManyPointsError } from "../verdicts/limit-points.js";
import { readNewestBucket } from "../verdicts/read-extents.js";
import { readSeries } from "../verdicts/read-series.js";
import type { Services } from "../app/services.js";
import { HttpError } from "./http-error.js";
import { readRange } from "./read-range.js";
import { monitorOf, type Route } from "./route.js";

/** Without `from`, an answer reaches back this many buckets, or as many as fit. */
const DEFAULT_BUCKETS = 2000;

function readMetrics(request: HttpRequest, { metrics }: Monitor): Metric[] {
  const name = request.query.get("metric");
  const chosen = metrics.filter((metric) => !name || metric.name === name);
  if (chosen.length > 0) return chosen;
  throw new HttpError(
    404,
    "UnknownMetric",
    `There is no such metric. The metrics are ${metrics.map((metric) => metric.name).join(", ")}.`,
  );
}

async function readPoints(services: Services, monitor: Monitor, request: HttpRequest): Promise<Point[]> {
  const { stepMs } = monitor;
  const metrics = readMetrics(request, monitor);
  const { from, to } = readRange(request);
  const group = request.query.get("group");
  if (group && monitor.groupBy === undefined)
    throw new HttpError(400, "BadArgument", `The monitor ${monitor.id} has no groups.`);
  const groups = group ? [group] : await readGroups(services.storage, monitor);

  const now = services.now();
  const query = { metrics, groups, to: Math.min(to ?? Infinity, now + MAX_AHEAD_MS + stepMs) };
  if (from !== undefined) return readSeries(services, monitor, { ...query, from });

  const reach = Math.min(DEFAULT_BUCKETS, Math.ceil(MAX_POINTS / 2 / (groups.length * metrics.length))) * stepMs;
  const recent = await readSeries(services, monitor, { ...query, from: Math.min(query.to, now) - reach });
  if (to !== undefined || recent.some(({ count }) => count > 0)) return recent;
  // A replayed or ended series is shown up to its last event.
  const newest = await readNewestBucket(services.storage, monitor);
  return newest === undefined
    ? recent
    : readSeries(services, monitor, { ...query, from: newest + stepMs - reach, to: newest + stepMs });
}

function wantsCsv(request: HttpRequest): boolean {
  const format =
    request.query.get("format") || (request.headers.get("accept")?.startsWith("text/csv") ? "csv" : "json");
  if (format !== "json" && format !== "csv") throw new HttpError(400, "BadArgument", '"format" must be json or csv.');
  return format === "csv";
}

function asCsv(points: readonly Point[], monitor: Monitor): HttpResponseInit {
  const lines = points.map((point) => csvLine(MONITOR_POINT_COLUMNS.map((column) => point[column])));
  return {
    // Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
    body: `\ufeff${csvLine(MONITOR_POINT_COLUMNS)}${lines.join("")}`,
    headers: {
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": `attachment; filename="${monitor.id}.csv"`,
    },
  };
}

export const seriesRoute: Route = async (services, request) => {
  const monitor = monitorOf(services, request);
  const csv = wantsCsv(request);
  const points = await readPoints(services, monitor, request).catch((error: unknown) => {
    throw error instanceof TooManyPointsError ? new HttpError(400, "TooManyPoints", error.message) : error;
  });
  return csv ? asCsv(points, monitor) : { jsonBody: { points } };
};
