import { publishEvents } from "../events/publish-events.js";
import { MAX_PAGE, MIN_PAGE, readWithinBudget } from "./budget.js";
import { advanceCursor, markersOf } from "./cover-page.js";
import { planReads, type Purpose } from "./plan-reads.js";
import { backOff, mayGoOn, type Poll } from "./poll.js";
import { unreadable } from "./source-error.js";
import { asReread } from "./source.js";

/**
 * Reads what is due for these purposes, page by page: each goes to the hub with its markers, and only then does the
 * cursor move. `keep` is how much of today's budget a read has to leave. Resolves to the purposes that it ran out for.
 */
export async function readPages(
  poll: Poll,
  purposes: readonly Purpose[],
  keep: (purpose: Purpose) => number,
): Promise<Set<Purpose>> {
  const { context, hub, monitor, source, timeline, progress } = poll;
  const unaffordable = new Set<Purpose>();

  while (mayGoOn(poll)) {
    const { cursor } = poll;
    const read = planReads(poll).find(({ purpose }) => purposes.includes(purpose) && !unaffordable.has(purpose));
    if (read === undefined) break;
    // Each lost answer is booked as a full page, so small ones probe until the service is back.
    const request = { ...read.request, limit: cursor.costlyFailures > 0 ? MIN_PAGE : MAX_PAGE };
    // No budget bounds these requests, so the wait is stored first, and holds even if the process dies.
    if (source.paidBy === "request") await poll.save((stored) => backOff(stored, poll));
    const page = await readWithinBudget(context, monitor, source, request, keep(read.purpose));
    if (page === undefined) {
      unaffordable.add(read.purpose);
      continue;
    }
    if (page.reached >= read.reached && page.next === request.token) throw unreadable(source.name);

    const events = read.reading === "second" ? page.events.map(asReread) : page.events;
    await publishEvents(hub, monitor, events, markersOf(read, page, cursor, timeline));
    progress.pages++;
    progress.events += events.length;
    if (read.reading === "second") progress.reread += events.length;
    await poll.save((stored) => advanceCursor(stored, read, page, timeline));
    if (page.nearsRateLimit) purposes = purposes.filter((each) => each !== "catch-up" && each !== "late likes");
  }
  if (unaffordable.has("catch-up")) progress.waitsForBudget = true;
  return unaffordable;
}
