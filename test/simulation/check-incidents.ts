// What the incidents and their messages have to be, worked out plainly and apart from the product's own rule.
import { isDeepStrictEqual } from "node:util";
import type { Incident } from "../../shared/incidents/incident.js";
import type { Monitor } from "../../shared/monitors/monitor.js";
import { HOUR, iso } from "../rig/pipeline.js";
import type { Delivery } from "./world.js";

export interface PlainPoint {
  timestamp: string;
  status: string;
  settled?: boolean;
}

/** The incidents of a series with a point for every hour, found in a line with one letter for each. */
function plainIncidents(points: PlainPoint[], { resolveAfter }: Monitor) {
  const letters: Record<string, string> = { anomaly: "A", normal: "n" };
  const line = points.map(({ status, settled }) => (settled ? "s" : (letters[status] ?? "-"))).join("");
  const fewNormal = `(?:-{0,11}n){0,${resolveAfter - 1}}`;
  const incident = new RegExp(`(A(?:${fewNormal}-{0,11}A)*)${fewNormal}(?:-{0,11}([ns])|(-{12}))?`, "g");
  const time = (index: number) => iso(Date.parse(points[0]!.timestamp) + index * HOUR);
  return [...line.matchAll(incident)].map(({ index, 1: run, 2: last, 3: gap }) => {
    const resolution = gap ? "no-data" : last ? { n: "recovered", s: "new-level" }[last] : null;
    return { start: time(index), end: resolution && time(index + run!.length), resolution };
  });
}

export function checkSeries(name: string, monitor: Monitor, points: PlainPoint[], incidents: Incident[]): string[] {
  const found = incidents.map(({ start, end, resolution }) => ({ start, end, resolution })).reverse();
  const expected = plainIncidents(points, monitor);
  if (isDeepStrictEqual(found, expected)) return [];
  return [`the incidents of ${name} are ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`];
}

/** Every incident that is not history is told to open and end by turns, and the last word on it is the true one. */
export function checkMessages(incidents: Incident[], deliveries: Delivery[]): string[] {
  const distinct = [...new Map(deliveries.map((each) => [each.id, each])).values()];
  const listed = new Map(incidents.map((incident) => [incident.id, incident]));
  return [...new Set([...listed.keys(), ...distinct.flatMap(({ incidentIds }) => incidentIds)])].flatMap((id) => {
    const { history = false, state = "withdrawn" } = listed.get(id) ?? {};
    const told = distinct
      .filter(({ incidentIds }) => incidentIds.includes(id))
      .map(({ event }) => (event === "incident.opened" ? "(" : ")"))
      .join("");
    const expected = history ? /^$/ : state === "open" ? /^(\(\))*\($/ : /^(\(\))+$/;
    return expected.test(told) ? [] : `the ${state} incident ${id} was told as "${told}"`;
  });
}
