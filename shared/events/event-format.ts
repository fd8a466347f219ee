/** An event as it is published. Any other numeric field can feed a metric. */
export interface EventBody {
  timestamp?: string;
  monitor?: string;
  id?: string;
  text?: string;
  lang?: string;
  spikewatch?: Provenance;
  [field: string]: unknown;
}

/** What Spikewatch's own publishers say about an event, under the one key that is reserved for them. */
export interface Provenance {
  /** Keeps the event with its kind, even if the monitor has changed from simulated to real while it waited. */
  simulated?: boolean;
  /** The number of events that this one stands for, from a source that reports only counts. */
  weight?: number;
  /**
   * Makes the message a count instead of an event: the bucket of its timestamp holds at least this many events, of
   * which those on the hub are a sample. The greatest count stands, so neither order nor repeats matter.
   */
  volume?: number;
  /** The event may have been published before, in which case its text has been scored already. */
  reread?: true;
  /** Makes the message a marker instead of an event. */
  marker?: Marker;
}

export const COVERAGE_KINDS = [
  /** Every event of the interval is on the hub, or its volume and a sample are. */
  "read",
  /** The interval's likes were read at the monitor's fixed age. */
  "likes",
  /** Its likes were read at another age: they are shown, but neither judged nor a baseline. */
  "lateLikes",
  /** It was backfilled or replayed: it makes incidents, but sends nothing. */
  "history",
  /** Nothing was there to receive pushed events. */
  "outage",
  /** It was read so soon that the service may have lacked some events: a drop waits until it is `confirmed`. */
  "provisional",
  "confirmed",
] as const;

export type CoverageKind = (typeof COVERAGE_KINDS)[number];

/** States a fact about an interval. It follows the interval's events under the same partition key. */
export interface Marker {
  /** Epoch milliseconds; `from` is included and `to` is not. */
  from: number;
  to: number;
  covers: CoverageKind[];
}
