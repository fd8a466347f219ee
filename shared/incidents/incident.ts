// The dashboard shares these types, so this file imports nothing that a browser lacks.
import type { Point } from "../series/point.js";

export type IncidentKind =
  /** A run of anomalous buckets. */
  | "anomaly"
  /** A source that is down or out of budget. */
  | "source"
  /** A series that has no more events. */
  | "silence"
  /** Spikewatch's own pipeline has stopped counting or judging. */
  | "stall";

/** How an incident ended. Only `recovered` means that the trouble is over. */
export type Resolution =
  | "recovered"
  /** It lasted for `settleAfter` buckets, and counts as normal from then on. */
  | "new-level"
  /** Its series has had nothing to judge for long. */
  | "no-data"
  /** Late events or new settings showed that it was no anomaly, or joined it to another incident. */
  | "withdrawn"
  /** Its monitor, or the part of it that watched this, was changed or removed. */
  | "monitor-changed";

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
  /** `resolved` stands for every ending. */
  state: "open" | "resolved";
  /** Null while the incident is open. */
  resolution: Resolution | null;
  /** How it ended, as plain text: `Back to 99 after 30 hours.` Null while the incident is open. */
  ending: string | null;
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
  /** It was withdrawn, and lists leave it out. */
  retracted: boolean;
  acknowledgedAt: string | null;
  /** Until then the series sends no new alerts. */
  snoozedUntil: string | null;
}
