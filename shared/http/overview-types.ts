// The dashboard shares these types, so this file imports nothing that a browser lacks.
import type { Point } from "../series/point.js";

/** Worst first. `incident` is an open one; `anomaly` and `silent` speak of the last few buckets. */
export const GROUP_STATES = ["incident", "anomaly", "silent", "unjudged", "normal"] as const;

export type GroupState = (typeof GROUP_STATES)[number];

export interface GroupSummary {
  /** Null for the only series of a monitor without groups. */
  group: string | null;
  state: GroupState;
  /** The first and the last bucket with an event, as far as they have been judged. */
  first: string | null;
  last: string | null;
}

/** Each list has one entry for each bucket of the overview. A bucket that is open or incomplete has no value. */
export interface Sparkline {
  metric: string;
  values: (number | null)[];
  lower: (number | null)[];
  upper: (number | null)[];
  isAnomaly: boolean[];
  /** The newest point that is finished or an early warning, or else the newest with any. */
  latest: Point | null;
}

export interface Overview {
  from: string;
  to: string;
  /** The monitor has had no event for longer than a sparkline reaches, so `to` is the end of its last one's bucket. */
  isPast: boolean;
  /** Every group, the worst first. */
  groups: GroupSummary[];
  /** The first few of `groups`. */
  worst: (GroupSummary & { sparklines: Sparkline[] })[];
}
