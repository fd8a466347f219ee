// All that a page shows follows from the address's fragment, so any view can be shared, and Back undoes a zoom.
import type { Card } from "../incidents/cards.js";
import type { Span } from "./queries.js";
import { createStore } from "./store.js";

export interface Address {
  /** Absent on the overview. */
  monitor?: string;
  metric?: string | null;
  group?: string | null;
  incident?: string;
  /** A range that ends with the newest data. `span` overrules it. */
  range?: string;
  span?: Span;
}

/** An incident is shown with this many buckets before it, and half as many after. */
const CONTEXT_BUCKETS = 48;

function parse(hash: string): Address {
  const [, monitor, search] = /^#\/monitors\/([^?/]+)\/?(?:\?(.*))?$/s.exec(hash) ?? [];
  const query = new URLSearchParams(search);
  const read = (name: string): string | undefined => query.get(name) || undefined;
  const [from, to] = [Date.parse(read("from") ?? ""), Date.parse(read("to") ?? "")];
  const span: Span | undefined = from < to ? [from, to] : undefined;
  return {
    monitor,
    metric: read("metric"),
    group: read("group"),
    incident: read("incident"),
    range: read("range"),
    span,
  };
}

export function hrefOf({ monitor, span, ...rest }: Address): string {
  if (monitor === undefined) return "#/";
  const [from, to] = span?.map((time) => new Date(time).toISOString()) ?? [];
  const entries = Object.entries({ ...rest, from, to }).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return `#/monitors/${monitor}${entries.length > 0 ? "?" : ""}${new URLSearchParams(entries)}`;
}

export function addressOfCard({ incidents, span: [start, end] }: Card, stepMs: number): Address {
  const { id, monitor, metric, group } = incidents[0]!;
  const contextMs = CONTEXT_BUCKETS * stepMs;
  const span: Span = [start - contextMs, Math.min(end, Date.now()) + contextMs / 2];
  return { monitor, metric, group, incident: id, span };
}

export const address = createStore(parse(location.hash));
addEventListener("hashchange", () => address.set(parse(location.hash)));

export function goTo(change: Address, history: "assign" | "replace" = "assign"): void {
  location[history](hrefOf({ ...address.get(), ...change }));
}
