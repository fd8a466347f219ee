import type { Incident } from "../../shared/incidents/incident.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Overview } from "../../shared/http/overview-types.js";
import type { Point } from "../../shared/series/point.js";
import { callApi } from "./api.js";
import { usePolling, type Polled } from "./use-polling.js";

export type Span = [from: number, to: number];

/** No list shows more. */
export const MOST_INCIDENTS = 200;

const iso = (time: number): string => new Date(time).toISOString();

/** Minutely buckets are worth two looks each. Longer ones change slowly, if only in the open bucket. */
export function refreshMs(monitors: readonly MonitorSummary[]): number {
  return monitors.some(({ stepMs }) => stepMs < 3_600_000) ? 30_000 : 60_000;
}

export function useMonitors(): Polled<MonitorSummary[]> {
  return usePolling({
    question: "monitors",
    load: async () => (await callApi<{ monitors: MonitorSummary[] }>("monitors")).monitors,
    everyMs: 60_000,
    isUnsettled: (monitors) => monitors.some(({ health }) => health.state === "starting"),
  });
}

export function useOverview(monitor: MonitorSummary, limit: number, everyMs: number): Polled<Overview> {
  return usePolling({
    question: `${monitor.id} ${limit} ${monitor.health.state}`,
    load: () => callApi<Overview>(`monitors/${monitor.id}/overview`, { query: { limit } }),
    everyMs,
    isUnsettled: ({ groups }) => groups.every(({ state, last }) => last === null || state === "unjudged"),
  });
}

interface IncidentFilter {
  monitor?: string;
  group?: string | null;
  state?: Incident["state"];
  span?: Span;
  limit?: number;
}

export async function loadIncidents({ span, limit = MOST_INCIDENTS, ...filter }: IncidentFilter): Promise<Incident[]> {
  const query = { ...filter, limit, from: span && iso(span[0]), to: span && iso(span[1]) };
  return (await callApi<{ incidents: Incident[] }>("incidents", { query })).incidents;
}

export async function loadPoints(monitor: MonitorSummary, group: string | null, [from, to]: Span): Promise<Point[]> {
  const query = { group, from: iso(from), to: iso(to) };
  return (await callApi<{ points: Point[] }>(`monitors/${monitor.id}/series`, { query })).points;
}
