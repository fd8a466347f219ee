import { DAY_MS } from "../detection/durations.js";
import { updateDocument } from "../storage/documents.js";
import { CATCH_UP_MARGIN, MIN_PAGE, outOfBudget } from "./budget.js";
import { cursorPlace, identityOf, startCursor, withDefaults, type Cursor } from "./cursor.js";
import { PURPOSES, type Purpose } from "./plan-reads.js";
import { backOff, type Poll } from "./poll.js";
import { readPages } from "./read-pages.js";
import { readOrSample } from "./sampling/read-or-sample.js";
import { SourceError } from "./source-error.js";
import { backfillOf, timelineAt, type Timeline } from "./timeline.js";

type Task = Pick<Poll, "context" | "hub" | "monitor" | "source" | "readCeilings" | "progress">;

/** How much of today's budget a read has to leave, where there are no counts to fall back on. */
function budgetToKeep({ cursor: { pace }, timeline, context }: Poll, purpose: Purpose): number {
  if (purpose === "likes") return 0;
  // A second reading is usually free, but X could return new posts, so it needs room for the smallest page.
  const forLikes = timeline.likes ? MIN_PAGE : 0;
  if (purpose === "live" || pace.ms === 0) return forLikes;
  return forLikes + Math.ceil(CATCH_UP_MARGIN * (pace.posts / pace.ms) * (DAY_MS - (context.now() % DAY_MS)));
}

async function readEverything(poll: Poll): Promise<void> {
  const unaffordable = await readPages(poll, PURPOSES, (purpose) => budgetToKeep(poll, purpose));
  if (unaffordable.has("live")) throw outOfBudget(poll.monitor, poll.source);
}

function afterFailure(cursor: Cursor, error: unknown, poll: Poll): Cursor {
  const known = error instanceof SourceError ? error : undefined;
  if (known?.state === "rate-limited") return { ...cursor, retryAt: known.retryAt ?? 0 };
  if (poll.source.paidBy !== undefined && known?.maybeServed !== false) return backOff(cursor, poll);
  // The page token itself may be what the service refuses.
  return cursor.bookmarks.length > 0 || cursor.retryAt > 0 ? { ...cursor, bookmarks: [], retryAt: 0 } : cursor;
}

async function openCursor({ context, monitor, source }: Task, timeline: Timeline): Promise<Cursor> {
  let changed = false;
  const cursor = await updateDocument(cursorPlace(context.storage, monitor), (stored) => {
    if (stored?.identity === identityOf(monitor)) return stored;
    const earlier = stored && withDefaults(stored);
    changed = earlier !== null && earlier.read.length + earlier.counted.length > 0;
    return startCursor(monitor, changed ? earlier! : backfillOf(timeline, monitor, source));
  });
  if (changed) {
    context.log.warn(
      `${monitor.id}: the source has changed, but the history is that of the old one. A new id starts a new history.`,
    );
  }
  return withDefaults(cursor!);
}

/** Reads what is due from one monitor's source, and stores how far it got. */
export async function pollSource(task: Task): Promise<void> {
  const { context, monitor, source, progress } = task;
  const started = context.now();
  const timeline = timelineAt(started, monitor, source);
  const cursor = await openCursor(task, timeline);
  if (started < cursor.retryAt) return;

  async function save(change: (stored: Cursor) => Cursor): Promise<void> {
    const saved = await updateDocument(cursorPlace(context.storage, monitor), (stored) =>
      stored?.identity === cursor.identity ? change(withDefaults(stored)) : stored,
    );
    poll.isSuperseded = saved !== null && saved.identity !== cursor.identity;
    poll.cursor = saved && !poll.isSuperseded ? withDefaults(saved) : change(poll.cursor);
  }
  const poll: Poll = { ...task, started, timeline, cursor, save, isSuperseded: false };

  try {
    await (source.count ? readOrSample(poll) : readEverything(poll));
  } catch (error) {
    // If storage is down too, the first fault is the one to tell, and the next run simply asks again.
    await save((stored) => afterFailure(stored, error, poll)).catch(() => undefined);
    throw error;
  }
  if (progress.trouble) throw progress.trouble;
  if (cursor.read.length > 0 || progress.pages === 0) return;
  const warning = source.whyUncounted ?? (progress.events === 0 ? source.ifEmpty : undefined);
  if (warning) context.log.warn(`${monitor.id}: ${warning}`);
}
