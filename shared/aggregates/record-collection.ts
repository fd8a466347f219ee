import { isDeepStrictEqual } from "node:util";
import type { Marker } from "../events/event-format.js";
import type { MonitorEvent } from "../events/read-event.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import { bucketOf, wholeBuckets } from "../series/buckets.js";
import { collectionPlace, type Collection, type CollectionRow } from "../series/collection.js";
import { subtract, union, type Interval, type Intervals } from "../series/intervals.js";
import type { RunContext } from "../series/run-context.js";
import { updateDocument } from "../storage/documents.js";
import { firstCollection } from "./first-collection.js";
import { trackFields } from "./unfed-metrics.js";

/** Scattered late events make many intervals. Beyond this the oldest are joined, which only makes more unknown. */
const MAX_INTERVALS = 100;

function limited(buckets: Intervals): Intervals {
  const joined = buckets.at(-MAX_INTERVALS);
  return joined ? union(buckets, [[buckets[0]![0], joined[1]]]) : buckets;
}

/** `filled` now holds events counted with the monitor's tallies, and `replayed` holds no others any more. */
function addCounted(
  collection: Collection,
  monitor: Monitor,
  filled: Intervals,
  replayed: Intervals,
  now: number,
): Collection {
  const tallies = monitor.tallies.map(({ key }) => key);
  const own = collection.counted.find((each) => isDeepStrictEqual(each.tallies, tallies));
  const others = collection.counted.filter((each) => each !== own);
  // The quiet buckets since the last change count too, or a sparse stream's zeros alone would be a new sum's baseline.
  const changedAt = Math.max(0, ...others.map(({ buckets }) => buckets.at(-1)?.[1] ?? 0));
  const sinceChange: Interval = [changedAt, Math.min(filled.at(-1)?.[1] ?? 0, bucketOf(now, monitor.stepMs))];
  const counted = collection.counted.concat(own ? [] : { tallies, buckets: [] }).map((each) => ({
    tallies: each.tallies,
    buckets: limited(
      others.includes(each) ? subtract(each.buckets, replayed) : union(each.buckets, filled, [sinceChange]),
    ),
  }));
  return isDeepStrictEqual(counted, collection.counted) ? collection : { revision: collection.revision + 1, counted };
}

/** The row as an instance last saw it. It only spares the calls for a batch that has nothing to add, as most have not. */
const seenByInstance = new WeakMap<Monitor[], Map<string, CollectionRow>>();

/** Records which tallies these events are counted with. It has to come first, so that no crash leaves a false zero. */
export async function recordCollection(
  context: RunContext,
  monitor: Monitor,
  events: readonly MonitorEvent[],
  markers: readonly Marker[],
): Promise<void> {
  const { stepMs } = monitor;
  const now = context.now();
  const buckets = new Set(events.map(({ time }) => bucketOf(time, stepMs)));
  const filled = union([...buckets].map((bucket): Interval => [bucket, bucket + stepMs]));
  // Only a replay says both at once, and its events have replaced those of an earlier replay.
  const replays = markers.filter(({ covers }) => covers.includes("history") && covers.includes("read"));
  const replayed = wholeBuckets(union(replays.map(({ from, to }): Interval => [from, to])), stepMs);
  const change = (row: CollectionRow): CollectionRow => {
    const collection = addCounted(row.collection, monitor, filled, replayed, now);
    const next = { collection, ...trackFields(row, monitor, events, now) };
    return isDeepStrictEqual(next, row) ? row : next;
  };

  const seen = seenByInstance.get(context.monitors) ?? new Map<string, CollectionRow>();
  seenByInstance.set(context.monitors, seen);
  const last = seen.get(storageKey(monitor));
  if (last && replayed.length === 0 && change(last) === last) return;

  const place = collectionPlace(context.storage, monitor);
  let row = await updateDocument(place, (stored) => stored && change(stored));
  if (row === undefined) {
    const first = { collection: await firstCollection(context, monitor, events), fields: [], otherFields: [] };
    row = await updateDocument(place, (stored) => change(stored ?? first));
  }
  seen.set(storageKey(monitor), row!);
}
