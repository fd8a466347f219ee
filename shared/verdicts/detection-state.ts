import { storageKey, type Monitor } from "../monitors/monitor.js";
import type { Place } from "../storage/documents.js";
import type { Storage } from "../storage/table.js";

/** Late events and a source that catches up can still alert for what happened this long before the last run. */
export const MAX_ALERT_AGE_MS = 86_400_000;

export interface DetectionState {
  /** When the monitor was first judged with its present settings, of which `settings` is a hash. */
  liveSince: number;
  settings: number | null;
  /** The end of the last bucket that had closed when a run last went through. */
  judgedThrough: number | null;
  lastRunAt: number | null;
  /** Why the last run left buckets unjudged. */
  problem: string | null;
  /** Since when events have waited on the hub uncounted, or runs have failed. */
  stalledSince?: number;
}

export function detectionPlace(storage: Storage, monitor: Monitor): Place<DetectionState> {
  const initial = { liveSince: 0, settings: null, judgedThrough: null, lastRunAt: null, problem: null };
  return { table: storage.state, partition: storageKey(monitor), key: "detection", initial };
}
