// One outage moves several metrics, and each has an incident of its own. The page shows and counts them as one.
import type { Incident } from "../../shared/incidents/incident.js";
import { groupInto } from "../../shared/series/group-into.js";
import type { Span } from "../data/queries.js";

/** Incidents of one group that overlap, the earliest first. */
export interface Card {
  incidents: Incident[];
  /** It ends at infinity while any of them is open. */
  span: Span;
  isOpen: boolean;
  /** The most severe of them. */
  worst: Incident;
}

/** Gathers the items whose spans overlap, directly or through others. Spans that only touch stay apart. */
export function gatherOverlapping<Item>(items: readonly Item[], spanOf: (item: Item) => Span): Item[][] {
  const gathered: Item[][] = [];
  let reach = -Infinity;
  for (const item of items.toSorted((a, b) => spanOf(a)[0] - spanOf(b)[0])) {
    const [from, to] = spanOf(item);
    if (from < reach) gathered.at(-1)!.push(item);
    else gathered.push([item]);
    reach = Math.max(reach, to);
  }
  return gathered;
}

export const spanOf = ({ start, end }: Incident): Span => [
  Date.parse(start),
  end === null ? Infinity : Date.parse(end),
];

/** Trouble on our side says nothing about a group, so it shares no card. */
const subjectOf = ({ id, monitor, group, kind }: Incident): string =>
  kind === "anomaly" || kind === "silence" ? JSON.stringify([monitor, group]) : id;

function toCard(incidents: Incident[]): Card {
  return {
    incidents,
    span: [spanOf(incidents[0]!)[0], Math.max(...incidents.map((incident) => spanOf(incident)[1]))],
    isOpen: incidents.some(({ state }) => state === "open"),
    worst: incidents.reduce((worst, incident) => (incident.severity > worst.severity ? incident : worst)),
  };
}

/** Open cards first, and then the latest start first. Of an incident that is listed twice, the last copy counts. */
export function toCards(incidents: readonly Incident[]): Card[] {
  const distinct = new Map(incidents.map((incident) => [incident.id, incident]));
  return [...groupInto(distinct.values(), subjectOf).values()]
    .flatMap((ofSubject) => gatherOverlapping(ofSubject, spanOf).map(toCard))
    .sort((a, b) => Number(b.isOpen) - Number(a.isOpen) || b.span[0] - a.span[0]);
}
