// The dashboard shares these types, so this file imports nothing that a browser lacks.
import type { Point } from "../series/point.js";

/** A run of anomalous buckets; a source that is down or out of budget; or a series that has no more events. */
export type IncidentKind = "anomaly" | "source" | "silence";

/** What else happened in the peak's bucket. The lists are empty for an incident that is no anomaly. */
export interface Reasons {
  /** The points of the monitor's other metrics. */
  metrics: Point[];
  /** The terms that were unusually frequent, the most unusual first. */
  terms: string[];
  /** The most-liked posts. `url` is null where the source has no address for one. */
  posts: { id: string; likes: number; url: string | null }[];
}

/** Times are ISO 8601. */
export interface Incident {
  /** URL-safe. It stays the same when late events move the incident's start. */
  id: string;
  monitor: string;
  kind: IncidentKind;
  /** Null unless the kind is `anomaly`. */
  metric: string | null;
  group: string | null;
  state: "open" | "resolved";
  /** The start of the first bucket. */
  start: string;
  /** The end of the last bucket. Null while the incident is open. */
  end: string | null;
  /** The most severe point. Null unless the kind is `anomaly`. */
  peak: Point | null;
  /** From 0 to 1: the peak's, or 1 for the other kinds. */
  severity: number;
  /** Why, as plain text: `#Azure: 412 posts at 14:00 UTC, expected 80 to 140. Rising: outage, login.` */
  summary: string;
  reasons: Reasons;
  /** Found in backfilled or replayed data, and so never alerted. */
  history: boolean;
  simulated: boolean;
  /** Late events showed that it was no anomaly, or joined it to another incident. Lists leave it out. */
  retracted: boolean;
  acknowledgedAt: string | null;
  /** Until then the series sends no new alerts. */
  snoozedUntil: string | null;
}
