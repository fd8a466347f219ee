import { DAY_MS } from "../detection/durations.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import { sourceIdentity } from "../monitors/source-schema.js";
import { hashText } from "../series/hash-text.js";
import { union, type Intervals } from "../series/intervals.js";
import type { Place } from "../storage/documents.js";
import type { Storage } from "../storage/table.js";
import type { Window } from "./sampling/pick-windows.js";

/** Lets a read that was cut short go on with its next page. */
export interface Bookmark {
  reading: "first" | "second";
  from: number;
  to: number;
  token: string;
  /** Where the pages so far have got to. */
  reached: number;
}

/** The posts in the last day's worth of time that was read or counted. */
export interface Pace {
  posts: number;
  ms: number;
}

export interface Sampling {
  /** The live stream is being counted and sampled. */
  isOn: boolean;
  /** Posts that the sample is owed, or has had too many if it is negative. */
  credit: number;
  /** The latest bucket above its band, and the volume at which that surge was last explained. */
  surge?: { bucket: number; explained: number };
  /** The windows that wait for their second reading, and the sampled time whose likes wait for them. */
  windows: Window[];
  unliked: Intervals;
  triedThrough: number;
}

/** What ingest has put on the hub for one monitor. Times are epoch milliseconds. */
export interface Cursor {
  /** Tells the query that the bookmarks belong to. */
  identity: number;
  /** Nothing before this is wanted. */
  from: number;
  /** The time before this is the first run's backfill. */
  liveFrom: number;
  /** The time whose posts are on the hub, or a sample of them. */
  read: Intervals;
  /** The time whose volume is. */
  counted: Intervals;
  /** The time that was read long enough after it for late posts to have arrived. */
  confirmed: Intervals;
  /** The time whose likes need no further reading. */
  liked: Intervals;
  bookmarks: Bookmark[];
  pace: Pace;
  sampling: Sampling;
  /** Failed runs in a row that may have cost money. */
  costlyFailures: number;
  retryAt: number;
}

/** Format 1 lacks these keys. */
type Added = "counted" | "confirmed" | "sampling";
type StoredCursor = Omit<Cursor, Added> & Partial<Pick<Cursor, Added>>;

const NO_SAMPLING: Sampling = { isOn: false, credit: 0, windows: [], unliked: [], triedThrough: 0 };

export function withDefaults(stored: StoredCursor): Cursor {
  const { counted, confirmed, sampling } = stored;
  // The same object tells an update that nothing has changed.
  if (counted && confirmed && sampling) return stored as Cursor;
  return { counted: [], confirmed: stored.read, sampling: NO_SAMPLING, ...stored };
}

export function addToPace(pace: Pace, posts: number, ms: number): Pace {
  if (ms === 0) return pace;
  const kept = Math.min(1, Math.max(0, DAY_MS - ms) / (pace.ms || 1));
  return { posts: pace.posts * kept + posts, ms: pace.ms * kept + ms };
}

export function cursorPlace(storage: Storage, monitor: Monitor): Place<StoredCursor | null> {
  return { table: storage.state, partition: storageKey(monitor), key: "cursor", initial: null };
}

export function identityOf({ source }: Monitor): number {
  return hashText(sourceIdentity(source));
}

/** A cursor for the monitor's present source. Time that `earlier` has read for another one is not read again. */
export function startCursor(monitor: Monitor, earlier: Pick<Cursor, "from" | "liveFrom"> & Partial<Cursor>): Cursor {
  const { from, liveFrom, counted = [], sampling = NO_SAMPLING } = earlier;
  const read = union(earlier.read ?? [], counted);
  return {
    identity: identityOf(monitor),
    from,
    liveFrom,
    read,
    counted,
    // A second reading with another query would add its posts to those of the first, and look like a surge.
    liked: read,
    confirmed: read,
    bookmarks: [],
    pace: { posts: 0, ms: 0 },
    sampling: { ...NO_SAMPLING, isOn: sampling.isOn },
    costlyFailures: 0,
    retryAt: 0,
  };
}
