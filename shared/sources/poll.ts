import { MINUTE_MS } from "../detection/durations.js";
import type { Hub } from "../events/hub.js";
import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import type { Cursor } from "./cursor.js";
import type { Source } from "./source.js";
import type { Timeline } from "./timeline.js";

/** No page is started later than this into a run. The next run carries on. */
const RUN_MS = 25_000;

/** Filled in as the poll goes, so that it also holds for one that fails halfway. */
export interface PollProgress {
  /** Requests for counts are pages too. */
  pages: number;
  /** First and second readings. */
  events: number;
  reread: number;
  /** The posts that were counted, whether or not they were read. */
  counted: number;
  /** Older time is left unread until the budget has room. */
  waitsForBudget: boolean;
  /** A failure to report, which held up nothing but the sample. */
  trouble?: Error;
}

/** For each bucket, the count above which it is a surge, if it has a band. */
export type ReadCeilings = (context: RunContext, monitor: Monitor) => Promise<(bucket: number) => number | undefined>;

/** One run's work on one monitor. */
export interface Poll {
  context: RunContext;
  hub: Hub;
  monitor: Monitor;
  source: Source;
  readCeilings: ReadCeilings;
  progress: PollProgress;
  started: number;
  timeline: Timeline;
  /** As it was last stored. */
  cursor: Cursor;
  /** `change` can run more than once. */
  save(change: (stored: Cursor) => Cursor): Promise<void>;
  /** Another instance has moved on to a new query, as can happen during a deployment. */
  isSuperseded: boolean;
}

export const mayGoOn = ({ context, started, isSuperseded }: Poll): boolean =>
  context.now() < started + RUN_MS && !isSuperseded;

/** Doubles the wait after each run that may have paid for nothing, up to the longest time between two polls. */
export function backOff(cursor: Cursor, { monitor, started }: Poll): Cursor {
  if (cursor.retryAt > started) return cursor;
  // Half a minute less, so that the timer's jitter cannot skip a run.
  const waitMs = Math.min(2 ** cursor.costlyFailures * MINUTE_MS, monitor.longestPollMs!) - MINUTE_MS / 2;
  return { ...cursor, costlyFailures: cursor.costlyFailures + 1, retryAt: started + waitMs };
}
