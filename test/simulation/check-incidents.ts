// What the incidents and their messages have to be, worked out plainly and apart from the product's own rule.
import { isDeepStrictEqual } from "node:util";
import type { Incident } from "../../shared/incidents/incident.js";
import type { Monitor } from "../../shared/monitors/monitor.js";
import { HOUR, iso } from "../rig/pipeline.js";
import { SETTLE_AFTER, type Scenario } from "./scenario.js";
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

/** What the outages were is known without any detector. Each is alerted, and nobody hears that it is over while it lasts. */
export function checkOutages({ outages, end }: Scenario, incidents: Incident[], deliveries: Delivery[]): string[] {
  const endings = deliveries.flatMap((each) => (each.event === "incident.resolved" ? each.incidents : []));
  return outages.flatMap(({ group, direction, from, to }) => {
    if (from >= end) return [];
    const isOwn = (each: Incident) => each.monitor === "devices" && each.group === group && each.metric === "sum";
    const covers = (time: number) => (each: Incident) =>
      isOwn(each) && each.start <= iso(time) && iso(time) < (each.end ?? "9");
    const incident = incidents.find(covers(from));
    const settlesAt = from + SETTLE_AFTER * HOUR;
    const settles = settlesAt < Math.min(to, end);
    const faults = {
      "was not alerted": incident?.history !== false,
      "ended early": !incident || !covers(Math.min(to, end, settlesAt) - HOUR)(incident),
      "did not settle": settles && incident?.resolution !== "new-level",
      "was called over": endings.some(
        (each) => covers(from)(each) && each.resolution === "recovered" && each.end! < iso(Math.min(to, end)),
      ),
      "paged on its return": to < end && incidents.some((each) => isOwn(each) && each.start === iso(to)),
    };
    return Object.entries(faults).flatMap(([fault, holds]) =>
      holds ? `the outage of ${group} (${direction}) from ${iso(from)} to ${iso(to)} ${fault}` : [],
    );
  });
}
