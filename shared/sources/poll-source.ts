import { DAY_MS, MINUTE_MS } from "../detection/durations.js";
import type { Hub } from "../events/hub.js";
import { publishEvents } from "../events/publish-events.js";
import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { updateDocument } from "../storage/documents.js";
import { MAX_PAGE, MIN_PAGE, outOfBudget, readWithinBudget } from "./budget.js";
import { advanceCursor, markersOf } from "./cover-page.js";
import { cursorPlace, identityOf, startCursor, type Cursor } from "./cursor.js";
import { planReads, type Purpose } from "./plan-reads.js";
import { SourceError, unreadable } from "./source-error.js";
import type { Source } from "./source.js";
import { backfillOf, timelineAt, type Timeline } from "./timeline.js";

/** No page is started later than this into a run. The next run carries on. */
const RUN_MS = 25_000;
/** Catching up leaves the live stream this many times what it is expected to need until midnight. */
const LIVE_MARGIN = 1.5;

/** Filled in as the poll goes, so that it also holds for one that fails halfway. */
export interface PollProgress {
  pages: number;
  /** First and second readings. */
  events: number;
  reread: number;
  /** Older time is left unread until the budget has room. */
  waitsForBudget: boolean;
}

/** How much of today's budget a read has to leave. */
function budgetToKeep(purpose: Purpose, { pace }: Cursor, { likes }: Timeline, now: number): number {
  if (purpose === "likes") return 0;
  // A second reading is usually free, but X could return new posts, so it needs room for the smallest page.
  const forLikes = likes ? MIN_PAGE : 0;
  if (purpose === "live" || pace.ms === 0) return forLikes;
  return forLikes + Math.ceil(LIVE_MARGIN * (pace.posts / pace.ms) * (DAY_MS - (now % DAY_MS)));
}

/** Doubles the wait after each run that may have paid for nothing, up to the time between two polls. */
function backOff(cursor: Cursor, { pollMs }: Monitor, started: number): Cursor {
  if (cursor.retryAt > started) return cursor;
  // Half a minute less, so that the timer's jitter cannot skip a run.
  const waitMs = Math.min(2 ** cursor.costlyFailures * MINUTE_MS, pollMs!) - MINUTE_MS / 2;
  return { ...cursor, costlyFailures: cursor.costlyFailures + 1, retryAt: started + waitMs };
}

function afterFailure(cursor: Cursor, error: unknown, source: Source, monitor: Monitor, started: number): Cursor {
  const known = error instanceof SourceError ? error : undefined;
  if (known?.state === "rate-limited") return { ...cursor, retryAt: known.retryAt ?? 0 };
  if (source.paidBy !== undefined && known?.maybeServed !== false) return backOff(cursor, monitor, started);
  // The page token itself may be what the service refuses.
  return cursor.bookmarks.length > 0 || cursor.retryAt > 0 ? { ...cursor, bookmarks: [], retryAt: 0 } : cursor;
}

async function openCursor(context: RunContext, monitor: Monitor, source: Source, timeline: Timeline): Promise<Cursor> {
  let changed = false;
  const cursor = await updateDocument(cursorPlace(context.storage, monitor), (stored) => {
    if (stored?.identity === identityOf(monitor)) return stored;
    changed = stored !== null && stored.read.length > 0;
    return startCursor(monitor, changed ? stored! : { ...backfillOf(timeline, monitor, source), read: [] });
  });
  if (changed) {
    context.log.warn(
      `${monitor.id}: the source has changed, but the history is that of the old one. A new id starts a new history.`,
    );
  }
  return cursor!;
}

/** Reads what is due, page by page: each goes to the hub with its markers, and only then does the cursor move. */
export async function pollSource(
  context: RunContext,
  hub: Hub,
  monitor: Monitor,
  source: Source,
  progress: PollProgress,
): Promise<void> {
  const started = context.now();
  const timeline = timelineAt(started, monitor, source);
  let cursor = await openCursor(context, monitor, source, timeline);
  if (started < cursor.retryAt) return;

  const { identity } = cursor;
  // During a deployment, another instance can already have moved on to a new query.
  const save = async (change: (stored: Cursor) => Cursor): Promise<Cursor> =>
    (await updateDocument(cursorPlace(context.storage, monitor), (stored) =>
      stored?.identity === identity ? change(stored) : stored,
    )) ?? change(cursor);
  const unaffordable = new Set<Purpose>();

  try {
    while (context.now() < started + RUN_MS && cursor.identity === identity) {
      const read = planReads(cursor, timeline).find(({ purpose }) => !unaffordable.has(purpose));
      if (read === undefined) break;
      // Each lost answer is booked as a full page, so small ones probe until the service is back.
      const request = { ...read.request, limit: cursor.costlyFailures > 0 ? MIN_PAGE : MAX_PAGE };
      const keep = budgetToKeep(read.purpose, cursor, timeline, context.now());
      // No budget bounds these requests, so the wait is stored first, and holds even if the process dies.
      if (source.paidBy === "request") await save((stored) => backOff(stored, monitor, started));
      const page = await readWithinBudget(context, monitor, source, request, keep);
      if (page === undefined) {
        unaffordable.add(read.purpose);
        continue;
      }
      if (page.reached >= read.reached && page.next === request.token) throw unreadable(source.name);

      await publishEvents(hub, monitor, page.events, markersOf(read, page, cursor, timeline));
      progress.pages++;
      progress.events += page.events.length;
      if (read.reading === "second") progress.reread += page.events.length;
      cursor = await save((stored) => advanceCursor(stored, read, page, timeline));
    }
  } catch (error) {
    // If storage is down too, the first fault is the one to tell, and the next run simply asks again.
    await save((stored) => afterFailure(stored, error, source, monitor, started)).catch(() => undefined);
    throw error;
  }
  if (unaffordable.has("live")) throw outOfBudget(monitor);
  progress.waitsForBudget = unaffordable.has("catch-up");
}
