import { COVERAGE_KINDS, type CoverageKind, type Marker } from "../events/event-format.js";
import { storageKey, tallyKey, type Metric, type Monitor } from "../monitors/monitor.js";
import { readDocument, updateDocument, type Place } from "../storage/documents.js";
import type { Storage } from "../storage/table.js";
import { wholeBuckets } from "./buckets.js";
import { collectionPlace, type Collection } from "./collection.js";
import { intersect, subtract, union, type Interval, type Intervals } from "./intervals.js";

/** What the markers that reached the aggregator have said, which only ever grows, and what it has collected when. */
export type Coverage = Record<CoverageKind, Intervals> & { collection?: Collection };

function mapKinds(intervalsOf: (kind: CoverageKind) => Intervals): Coverage {
  return Object.fromEntries(COVERAGE_KINDS.map((kind) => [kind, intervalsOf(kind)])) as Record<CoverageKind, Intervals>;
}

export const NO_COVERAGE = mapKinds(() => []);

function coveragePlace(storage: Storage, monitor: Monitor): Place<Coverage> {
  return { table: storage.state, partition: storageKey(monitor), key: "coverage", initial: NO_COVERAGE };
}

export async function readCoverage(storage: Storage, monitor: Monitor): Promise<Coverage> {
  const [marked, row] = await Promise.all([
    readDocument(coveragePlace(storage, monitor)),
    readDocument(collectionPlace(storage, monitor)),
  ]);
  return { ...NO_COVERAGE, ...marked, ...(row && { collection: row.collection }) };
}

/** A stored coverage may lack the kinds that are newer than it is. */
export function mergeCoverage(a: Partial<Coverage>, b: Partial<Coverage>): Coverage {
  const { collection } = (a.collection?.revision ?? -1) > (b.collection?.revision ?? -1) ? a : b;
  return { ...mapKinds((kind) => union(a[kind] ?? [], b[kind] ?? [])), ...(collection && { collection }) };
}

/** The time whose events may still be joined by more. */
export function unconfirmed({ provisional = [], confirmed = [] }: Partial<Coverage>): Intervals {
  return subtract(provisional, confirmed);
}

export async function addMarkers(storage: Storage, monitor: Monitor, markers: readonly Marker[]): Promise<void> {
  const added = mapKinds((kind) =>
    markers.filter(({ covers }) => covers.includes(kind)).map(({ from, to }): Interval => [from, to]),
  );
  await updateDocument(coveragePlace(storage, monitor), (coverage) => mergeCoverage(coverage, added));
}

export function waitsForLikes(monitor: Monitor, metric: Metric): boolean {
  return monitor.likesAgeMs !== undefined && (metric.field === "favorite" || metric.where?.favorite !== undefined);
}

/** What is known of a monitor's time: its markers, and the time up to which pushed events have all been counted. */
export interface Closure {
  coverage: Coverage;
  closedThrough: number;
}

function countedTime({ pollMs }: Monitor, { coverage: { read, outage }, closedThrough }: Closure): Intervals {
  return pollMs === undefined ? union(read, subtract([[0, closedThrough]], outage)) : read;
}

/** The buckets whose events have all been counted. */
export function countedBuckets(monitor: Monitor, closure: Closure): Intervals {
  return wholeBuckets(countedTime(monitor, closure), monitor.stepMs);
}

/** The buckets that were counted, wholly or in part, without what a metric needs. They are unknown, not zero. */
export function uncollectedBuckets(metric: Metric, { collection }: Coverage): Intervals {
  const key = tallyKey(metric);
  if (key === undefined) return [];
  // Format 1 kept no record, and collected only plain fields.
  if (collection === undefined) return key === metric.field ? [] : [[0, Infinity]];
  return union(collection.counted.flatMap(({ tallies, buckets }) => (tallies.includes(key) ? [] : buckets)));
}

/** The buckets that hold all they ever should for a metric, and so can be judged. */
export function completeBuckets(monitor: Monitor, metric: Metric, closure: Closure): Intervals {
  const { likes, lateLikes } = closure.coverage;
  let complete = countedTime(monitor, closure);
  if (waitsForLikes(monitor, metric)) complete = subtract(intersect(complete, likes), lateLikes);
  // An increase starts from the last reading before its bucket, so the moment before has to be counted too.
  if (metric.aggregate === "increase") complete = complete.map(([from, to]): Interval => [from && from + 1, to]);
  return subtract(wholeBuckets(complete, monitor.stepMs), uncollectedBuckets(metric, closure.coverage));
}
