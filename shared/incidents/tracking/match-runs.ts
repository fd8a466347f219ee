import { NO_GROUP } from "../../events/read-event.js";
import type { SeriesName } from "../../verdicts/verdict-rows.js";
import type { StoredIncident } from "../incident-rows.js";
import type { Run } from "./find-runs.js";
import { beginIncident, iso, retract, revise, type IncidentUpdate } from "./incident-update.js";

export interface SeriesToMatch extends SeriesName {
  /** The runs were looked for from this time on. */
  from: number;
  /** The series' incidents that reach beyond `from`. */
  known: StoredIncident[];
  /** The buckets whose fresh verdict is a live anomaly. */
  liveAnomalies: number[];
  /** Whether any of the group's fresh verdicts is live. */
  hasLiveVerdicts: boolean;
}

export const endOf = ({ incident, reach }: StoredIncident): number => (incident.end ? Date.parse(incident.end) : reach);

/** Of incidents that late events have joined, the one lives on that people are waiting to hear the end of. */
function claim({ incident, told }: StoredIncident): number {
  const heard = Object.values(told);
  return (heard.includes("opened") ? 4 : 0) + (heard.length > 0 ? 2 : 0) + (incident.retracted ? 0 : 1);
}

/** Gives each run of a series the incident that it had, or a new one, and retracts the incidents that have no run. */
export function matchRuns(series: SeriesToMatch, runs: readonly Run[]): IncidentUpdate[] {
  const { monitor, metric, group, from, known, liveAnomalies, hasLiveVerdicts } = series;
  const spans = known.map((stored) => ({
    stored,
    start: Date.parse(stored.incident.start),
    // An open incident also takes the bucket that follows it.
    end: endOf(stored) + (stored.incident.state === "open" ? monitor.stepMs : 0),
  }));
  const ids = new Set(known.map(({ incident }) => incident.id));
  const unmatched = new Set(known.filter((stored) => !stored.incident.retracted && endOf(stored) > from));
  const matched = new Set<StoredIncident>();

  function begin(start: number): StoredIncident {
    const name = { kind: "anomaly", metric: metric.name, group: group === NO_GROUP ? null : group } as const;
    for (let attempt = 0; ; attempt++) {
      const stored = beginIncident(monitor, { ...name, history: true }, start, attempt);
      if (!ids.has(stored.incident.id)) return stored;
    }
  }

  // The newest run goes first: when an incident splits, its id stays with the part that may still be going on.
  const updates = [...runs].reverse().map(({ start, end, open, peak, others }): IncidentUpdate => {
    const overlapping = spans.filter((span) => span.start < end && span.end > start).map(({ stored }) => stored);
    const [before] = overlapping
      .filter((stored) => !matched.has(stored))
      .sort((a, b) => claim(b) - claim(a) || b.reach - a.reach);
    if (before) matched.add(before);
    if (before) unmatched.delete(before);

    const wasLive = overlapping.some(({ incident }) => !incident.history);
    const isSplitOff = before === undefined && wasLive && hasLiveVerdicts;
    const timely = isSplitOff || liveAnomalies.some((bucket) => bucket >= start && bucket < end);
    const base = before ?? begin(start);
    const after = revise(
      base,
      {
        state: open ? "open" : "resolved",
        start: iso(start),
        end: open ? null : iso(end),
        peak,
        severity: peak.severity!,
        reasons: { ...base.incident.reasons, metrics: others },
        history: !(timely || (before && wasLive)),
        retracted: false,
      },
      end,
    );
    return { before, after, timely };
  });
  const retractions = [...unmatched].map(retract);
  // The new incidents come first, so that a crash among very many cannot lose a part that was split off.
  return [...updates.filter(({ before }) => !before), ...updates.filter(({ before }) => before), ...retractions];
}
