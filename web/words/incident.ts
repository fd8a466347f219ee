import type { IncidentKind, Resolution } from "../../shared/incidents/incident.js";
import type { Card } from "../incidents/cards.js";
import type { Tone } from "./monitor.js";

const ENDING_WORDS: Record<Resolution, [label: string, tone: Tone]> = {
  recovered: ["Resolved", "good"],
  "new-level": ["New level", "warn"],
  "no-data": ["No data", "warn"],
  withdrawn: ["Withdrawn", "quiet"],
  "monitor-changed": ["Monitor changed", "quiet"],
};

const KIND_WORDS: Record<IncidentKind, string> = {
  anomaly: "Anomaly",
  source: "Source trouble",
  silence: "No events",
  stall: "Detection stalled",
};

/** A card reads "Resolved" only if all of it recovered. Otherwise it tells the ending that most needs a look. */
export function describeState({ isOpen, incidents }: Card): [label: string, tone: Tone] {
  if (isOpen) return ["Open", "bad"];
  const endings = ["new-level", "no-data", "monitor-changed", "recovered", "withdrawn"] as const;
  return ENDING_WORDS[endings.find((ending) => incidents.some(({ resolution }) => resolution === ending))!];
}

/** Example: `posts, sentiment`. */
export function nameMetrics({ incidents }: Card): string {
  return [...new Set(incidents.map(({ metric, kind }) => metric ?? KIND_WORDS[kind]))].join(", ");
}
