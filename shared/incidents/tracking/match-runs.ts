import { NO_GROUP } from "../../events/read-event.js";
import type { Monitor } from "../../monitors/monitor.js";
import { bucketOf } from "../../series/buckets.js";
import { endingOf } from "../endings.js";
import { GAP_BUCKETS } from "../follow-runs.js";
import type { StoredIncident } from "../incident-rows.js";
import type { Incident } from "../incident.js";
import type { FoundRun, WantedSeries } from "./find-runs.js";
import { beginIncident, endIncident, iso, revise, type IncidentUpdate } from "./incident-update.js";

export interface SeriesToMatch extends WantedSeries {
  /** The first bucket with a live fresh verdict, and all whose live fresh verdict is an anomaly. */
  live: { from: number; anomalies: number[] };
}

/** Of incidents that have become one, that lives on which people care most about. */
function claim({ incident, told }: StoredIncident): number {
  return [
    incident.state === "open",
    incident.acknowledgedAt,
    Object.keys(told).length,
    !incident.retracted,
  ].reduce<number>((rank, holds) => 2 * rank + (holds ? 1 : 0), 0);
}

function describeEnding({ start, end, resolution, lastValue }: FoundRun, { stepMs }: Monitor): string {
  if (resolution === "no-data") return endingOf.noData(GAP_BUCKETS * stepMs, lastValue);
  return endingOf[resolution === "recovered" ? "recovered" : "newLevel"](end - start, lastValue);
}

function fieldsOf(run: FoundRun, monitor: Monitor): Partial<Incident> {
  const { resolution, peak } = run;
  const ending = resolution
    ? ({ state: "resolved", ending: describeEnding(run, monitor), end: iso(run.end) } as const)
    : ({ state: "open", ending: null, end: null } as const);
  return { ...ending, resolution, start: iso(run.start), peak, severity: peak.severity!, retracted: false };
}

/** Gives each run of a series the incident that it had, or a new one, and withdraws the incidents that have no run. */
export function matchRuns(series: SeriesToMatch, runs: readonly FoundRun[], revision: number): IncidentUpdate[] {
  const { monitor, metric, group, changedFrom, known, live } = series;
  const { stepMs } = monitor;
  const name = { kind: "anomaly", metric: metric.name, group: group === NO_GROUP ? null : group } as const;
  const endOf = ({ incident, reach }: StoredIncident): number =>
    incident.end ? Date.parse(incident.end) : bucketOf(reach, stepMs) + stepMs;
  const overlaps = (stored: StoredIncident, { start, end }: FoundRun): boolean =>
    // An open incident also takes the bucket that follows it.
    Date.parse(stored.incident.start) < end && start < endOf(stored) + (stored.incident.end ? 0 : stepMs);
  /** Late events have changed it, as opposed to new settings or a new engine. */
  const isCorrected = ({ incident, reach }: StoredIncident): boolean => !incident.history && live.from <= reach;

  const unmatched = new Set(known.toSorted((a, b) => claim(b) - claim(a)));
  // The newest run goes first: when an incident splits, its id stays with the part that may still be going on.
  const updates = runs.toReversed().flatMap((run): IncidentUpdate[] => {
    const overlapping = known.filter((stored) => overlaps(stored, run));
    // It has not changed, so it has an incident that was not read.
    if (overlapping.length === 0 && run.resolution && run.lastBucket < changedFrom) return [];
    const before = [...unmatched].find((stored) => overlapping.includes(stored));
    if (before) unmatched.delete(before);

    const timely = overlapping.some(isCorrected) || live.anomalies.some((at) => at >= run.start && at < run.end);
    const base = before ?? beginIncident(monitor, { ...name, history: true }, run.start, revision);
    const { history, reasons, state, severity } = base.incident;
    const fields = {
      ...fieldsOf(run, monitor),
      history: history && !timely,
      reasons: { ...reasons, metrics: run.others },
    };
    // A new view of the past alone pages nobody.
    const seemsWorse = !timely && !history && !run.resolution && (state !== "open" || run.peak.severity! > severity);
    return [{ before, after: { ...revise(base, fields, run.lastBucket), muted: base.muted || seemsWorse }, timely }];
  });

  // The row stays, so that the incident has its id again should the verdict swing back.
  const withdrawals = [...unmatched].flatMap((before): IncidentUpdate[] => {
    const isKept = before.incident.acknowledgedAt !== null && !isCorrected(before);
    if (before.incident.resolution === "withdrawn" || (isKept && before.incident.state !== "open")) return [];
    const { after } = endIncident(before, "withdrawn", endOf(before), endingOf.withdrawn);
    return [{ before, after: revise(after, { retracted: !isKept }) }];
  });
  // The new incidents come first, so that a crash among very many cannot lose a part that was split off.
  return [...updates.filter(({ before }) => !before), ...updates.filter(({ before }) => before), ...withdrawals];
}
