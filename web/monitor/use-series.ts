import type { Incident } from "../../shared/incidents/incident.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Overview } from "../../shared/http/overview-types.js";
import type { Point } from "../../shared/series/point.js";
import type { Address } from "../data/address.js";
import { loadIncidents, loadPoints, refreshMs, type Span } from "../data/queries.js";
import { usePolling, type Polled } from "../data/use-polling.js";
import { findView } from "./find-view.js";

/** More buckets than this without a verdict mean that the judge is catching up. */
const USUALLY_OPEN = 4;
/** A longer range is refreshed less often, in proportion: a new bucket is no more than a pixel of it. */
const BUCKETS_AT_FULL_RATE = 1000;

export interface SeriesChoice {
  monitor: MonitorSummary;
  /** A link that names its times and its group does not wait for this. */
  overview: Overview | undefined;
  group: string | null;
  place: Address;
}

interface Loaded {
  group: string | null;
  span: Span;
  points: Point[];
  incidents: Incident[];
}

async function loadIncidentsInView({ monitor, group, place }: SeriesChoice, span: Span): Promise<Incident[]> {
  const ofGroup = await loadIncidents({ monitor: monitor.id, group, span });
  const isLinked = ({ id }: Incident): boolean => id === place.incident;
  if (group === null || place.incident === undefined || ofGroup.some(isLinked)) return ofGroup;
  // A source's incident has no group, and an alert's link leaves out a very long one.
  return [...(await loadIncidents({ monitor: monitor.id, span })).filter(isLinked), ...ofGroup];
}

export function useSeries(choice: SeriesChoice): Polled<Loaded> {
  const { monitor, overview, group, place } = choice;
  const { stepMs, metrics } = monitor;
  const { first } = overview?.groups.find((each) => each.group === group) ?? {};
  const findSpan = (): Span => findView(stepMs, overview, group, place).span;
  const [from, to] = findSpan();
  return usePolling({
    question: JSON.stringify([
      group,
      place.incident,
      place.span ?? [place.range, first, overview?.isPast && overview.to],
    ]),
    async load() {
      const span = findSpan();
      const [points, incidents] = await Promise.all([
        loadPoints(monitor, group, span),
        loadIncidentsInView(choice, span),
      ]);
      return { group, span, points, incidents };
    },
    everyMs: refreshMs([monitor]) * Math.max(1, (to - from) / stepMs / BUCKETS_AT_FULL_RATE),
    isUnsettled: ({ points }) =>
      points.filter(({ status }) => status === "open").length > USUALLY_OPEN * metrics.length,
  });
}
