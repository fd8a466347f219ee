import type { CoverageKind, Marker } from "../events/event-format.js";
import { intersect, subtract, union, type Intervals } from "../series/intervals.js";
import { addToPace, type Cursor } from "./cursor.js";
import { PURPOSES, type PlannedRead } from "./plan-reads.js";
import type { Page } from "./source.js";
import type { Timeline } from "./timeline.js";

/** One for each purpose. A read that has lost its bookmark resumes by time, and repeats only its last moment. */
const MAX_BOOKMARKS = PURPOSES.length;

const reachedBy = (read: PlannedRead, page: Page): number =>
  Math.min(read.reached, Math.max(read.request.from, page.reached));

/** The time that this page completes. */
const coveredBy = (read: PlannedRead, page: Page): Intervals => union([[reachedBy(read, page), read.reached]]);

/** Markers for the part of `time` from `start` to `end`. */
export function mark(kind: CoverageKind, time: Intervals, start: number, end: number): Marker[] {
  return intersect(time, [[start, end]]).map(([from, to]) => ({ from, to, covers: [kind] }));
}

/** What a page vouches for. Its posts' age alone decides what it is worth, whatever it was read for. */
export function markersOf(read: PlannedRead, page: Page, { liveFrom }: Cursor, { likes, confirm }: Timeline): Marker[] {
  const covered = coveredBy(read, page);
  // Markers can reach the aggregator in separate batches, so those that hold a bucket back go first.
  return [
    ...mark("history", covered, 0, liveFrom),
    ...(likes ? [...mark("lateLikes", covered, 0, likes.late), ...mark("likes", covered, likes.late, likes.due)] : []),
    ...(confirm ? mark("provisional", covered, confirm.settled, Infinity) : []),
    ...(confirm ? mark("confirmed", covered, 0, confirm.settled) : []),
    ...mark("read", covered, 0, Infinity),
  ];
}

/** The cursor once a page is on the hub. Applying it twice changes nothing more. */
export function advanceCursor(cursor: Cursor, read: PlannedRead, page: Page, timeline: Timeline): Cursor {
  const { likes, confirm, floor } = timeline;
  const covered = coveredBy(read, page);
  const reached = reachedBy(read, page);
  const from = Math.max(cursor.from, floor);
  const newMs = subtract(covered, union(cursor.read, cursor.counted)).reduce(
    (sum, [start, end]) => sum + end - start,
    0,
  );
  const { reading, request } = read;
  const bookmarks = cursor.bookmarks.filter(
    (each) => each.reading !== reading || (each.reached !== read.reached && each.reached !== reached),
  );
  if (page.next !== undefined) {
    bookmarks.push({ reading, from: request.from, to: request.to, token: page.next, reached });
  }
  const add = (time: Intervals, before: number): Intervals =>
    intersect(union(time, intersect(covered, [[0, before]])), [[from, Infinity]]);
  return {
    ...cursor,
    from,
    read: add(cursor.read, Infinity),
    liked: add(cursor.liked, likes?.due ?? 0),
    confirmed: add(cursor.confirmed, confirm?.settled ?? Infinity),
    bookmarks: bookmarks.slice(-MAX_BOOKMARKS),
    pace: addToPace(cursor.pace, page.events.length, newMs),
    costlyFailures: 0,
    retryAt: 0,
  };
}
