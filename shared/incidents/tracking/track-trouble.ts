// Trouble on our side of the data: a source that cannot be read, or a pipeline that has stalled.
import type { Monitor } from "../../monitors/monitor.js";
import type { SourceHealth } from "../../sources/source-health.js";
import type { DetectionState } from "../../verdicts/detection-state.js";
import { endingOf } from "../endings.js";
import { summariseTrouble } from "../wording.js";
import { abandon, beginIncident, endIncident, revise, type IncidentUpdate, type Tracking } from "./incident-update.js";

/** Two of X's 15-minute rate-limit windows: shorter trouble passes by itself, and the source catches up. */
const LONG_MS = 30 * 60_000;

interface Trouble {
  since: number;
  /** It becomes an incident after this long. */
  patienceMs: number;
  what: string;
  advice: string | null;
}

function trackTrouble(
  { monitor, open, revision, now }: Tracking,
  kind: "source" | "stall",
  trouble: Trouble | undefined,
  workingAt = now,
): IncidentUpdate[] {
  const before = open.find(({ incident }) => incident.kind === kind);
  if (trouble === undefined) return before ? [endIncident(before, "recovered", workingAt, endingOf[kind])] : [];
  if (before === undefined && now - trouble.since < trouble.patienceMs) return [];
  // What recovers and fails again between two runs is still the same trouble.
  const start = before ? Date.parse(before.incident.start) : trouble.since;
  const stored = before ?? beginIncident(monitor, { kind, metric: null, group: null, history: false }, start, revision);
  return [
    { before, after: revise(stored, { summary: summariseTrouble(monitor, trouble.what, start, trouble.advice) }) },
  ];
}

function sourceTrouble({ pollMs }: Monitor, { state, message, troubleSince }: SourceHealth): Trouble | undefined {
  if (!troubleSince) return undefined;
  const what = `the source has been ${state === "out-of-budget" ? "out of budget" : state}`;
  return { since: Date.parse(troubleSince), patienceMs: Math.max(LONG_MS, 2 * pollMs!), what, advice: message };
}

/** `health` is null for a monitor whose events are pushed, which may have had a source when its incident opened. */
export function trackSource(tracking: Tracking, health: SourceHealth | null): IncidentUpdate[] {
  const { monitor, open, now } = tracking;
  if (health === null)
    return open.filter(({ incident }) => incident.kind === "source").map((each) => abandon(each, now));
  const workingAt = health.lastSuccessAt ? Date.parse(health.lastSuccessAt) : now;
  return trackTrouble(tracking, "source", sourceTrouble(monitor, health), workingAt);
}

export function trackStall(tracking: Tracking, { stalledSince, problem }: DetectionState): IncidentUpdate[] {
  const stall = { patienceMs: LONG_MS, what: "the pipeline has been stalled", advice: problem };
  return trackTrouble(tracking, "stall", stalledSince === undefined ? undefined : { ...stall, since: stalledSince });
}
