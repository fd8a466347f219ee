import { intersect, subtract, type Intervals } from "../series/intervals.js";
import type { Bookmark } from "./cursor.js";
import type { Poll } from "./poll.js";
import type { PageRequest } from "./source.js";

export const PURPOSES = ["live", "likes", "confirm", "catch-up", "late likes"] as const;

export type Purpose = (typeof PURPOSES)[number];

export interface PlannedRead {
  purpose: Purpose;
  reading: Bookmark["reading"];
  request: PageRequest;
  /** The time from here on came with earlier pages. */
  reached: number;
}

/** The next page for each purpose that has work left, the most urgent first. Each starts at its newest time. */
export function planReads({ cursor, timeline, monitor, source }: Poll): PlannedRead[] {
  const { horizon, recent, likes, confirm, floor } = timeline;
  // Posts that cost money are backfilled for one window only.
  const paidFrom = source.paidBy === "post" ? cursor.liveFrom - monitor.window * monitor.stepMs : 0;
  const oldest = Math.max(cursor.from, floor, paidFrom);
  const unread = subtract([[oldest, horizon]], cursor.read);
  const unliked = intersect(subtract(cursor.read, cursor.liked), [[oldest, horizon]]);
  const unconfirmed = subtract(cursor.read, cursor.confirmed);

  function plan(purpose: Purpose, reading: Bookmark["reading"], wanted: Intervals): PlannedRead[] {
    if (wanted.length === 0) return [];
    const [from, to] = wanted.at(-1)!;
    const bookmark = cursor.bookmarks.find(
      (each) => each.reading === reading && each.reached === to && each.from >= oldest,
    );
    const request = bookmark ? { from: bookmark.from, to: bookmark.to, token: bookmark.token } : { from, to };
    return [{ purpose, reading, request, reached: to }];
  }

  return [
    ...plan("live", "first", intersect(unread, [[recent, horizon]])),
    ...plan("likes", "second", likes ? intersect(unliked, [[likes.late, likes.due]]) : []),
    ...plan("confirm", "second", confirm ? intersect(unconfirmed, [[oldest, confirm.due]]) : []),
    ...plan("catch-up", "first", intersect(unread, [[oldest, recent]])),
    ...plan("late likes", "second", likes ? intersect(unliked, [[oldest, likes.late]]) : []),
  ];
}
