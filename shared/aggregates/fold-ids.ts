import type { DeliveredEvent } from "../events/read-batch.js";
import { keepsLatest } from "../monitors/tally-key.js";
import { byteSize, ROW_BYTES, TRANSACTION_BYTES, TRANSACTION_ROWS } from "../storage/limits.js";
import type { Change, Row } from "../storage/table.js";
import { packPage, pageKey, readPage } from "./aggregate-rows.js";
import {
  compareEnqueued,
  compareKeys,
  locatePage,
  mergeEntries,
  pageful,
  splitPage,
  summarisePage,
  type Entry,
  type EntryKey,
  type IdIndex,
} from "./id-pages.js";

/** What a transaction has room for beside the bucket's own row and that of the changed buckets. */
export const MAX_PAGES_PER_WRITE = TRANSACTION_ROWS - 2;
const MAX_PAGE_BYTES_PER_WRITE = TRANSACTION_BYTES - ROW_BYTES;

export interface IdEvent {
  entry: Entry;
  event: DeliveredEvent;
}

/** Sorts events by id, and keeps the one enqueued last of each. */
export function sortIdEvents(events: readonly DeliveredEvent[]): IdEvent[] {
  return events
    .map((event): IdEvent => {
      const { batch, message } = event.origin;
      const { group, id, weight, values } = event;
      const { enqueuedAt, sequence } = message;
      const time = event.monitor.tallies.some(({ key }) => keepsLatest(key)) ? event.time : undefined;
      return {
        event,
        entry: { group, id: id!, enqueuedAt, partition: batch.partition, sequence, weight, values, time },
      };
    })
    .sort((a, b) => compareKeys(a.entry, b.entry) || compareEnqueued(a.entry, b.entry))
    .filter(({ entry }, index, all) => index === all.length - 1 || compareKeys(entry, all[index + 1]!.entry) !== 0);
}

/** The events from `start` on that belong to the page which ends at `last`, but at most a pageful. */
function entriesUpTo(last: EntryKey | undefined, events: readonly IdEvent[], start: number, pages: number): Entry[] {
  const count = pageful((offset) => {
    const entry = events[start + offset]?.entry;
    return entry && last && compareKeys(entry, last) > 0 ? undefined : entry;
  }, pages);
  return events.slice(start, start + count).map(({ entry }) => entry);
}

export interface FoldedIds {
  pageWrites: Change[];
  added: DeliveredEvent[];
  replaced: DeliveredEvent[];
  /** The events whose page was not at hand, or that one transaction has no room for. */
  rest: IdEvent[];
}

/**
 * Folds sorted events into a bucket's `index`, in place, as far as one transaction can carry the result. A step is kept
 * only if it fits. The first always does, since it makes two pagefuls into three pages at most.
 */
export function foldIds(
  bucket: number,
  index: IdIndex,
  events: IdEvent[],
  stored: ReadonlyMap<string, Row>,
): FoldedIds {
  let written = new Map<string, { key: string; body: Buffer }>();
  const added: DeliveredEvent[] = [];
  const replaced: DeliveredEvent[] = [];
  const { pages } = index;
  let next = 0;

  while (next < events.length) {
    const at = locatePage(pages, events[next]!.entry);
    const summary = pages[at];
    const row =
      summary && (written.get(pageKey(bucket, summary.number)) ?? stored.get(pageKey(bucket, summary.number)));
    if (summary && !row) break;

    const incoming = entriesUpTo(summary?.last, events, next, pages.length);
    const applied: { event: DeliveredEvent; isNew: boolean }[] = [];
    const merged = mergeEntries(row ? readPage(row.body) : index.tail, incoming, (offset, isNew) =>
      applied.push({ event: events[next + offset]!.event, isNew }),
    );
    if (applied.length > 0) {
      const parts = splitPage(merged, pages.length, summary === undefined);
      const tail = summary ? index.tail : parts.pop()!;
      // Pages are never removed, so their count is the next free number.
      const firstFree = pages.length - (summary ? 1 : 0);
      const summaries = parts.map((entries, part) =>
        summarisePage(summary && part === 0 ? summary.number : firstFree + part, entries),
      );
      const writes = new Map(written);
      summaries.forEach(({ number }, part) =>
        writes.set(pageKey(bucket, number), { key: pageKey(bucket, number), body: packPage(parts[part]!) }),
      );
      const fits = writes.size <= MAX_PAGES_PER_WRITE && byteSize([...writes.values()]) <= MAX_PAGE_BYTES_PER_WRITE;
      if (!fits && written.size > 0) break;

      written = writes;
      index.tail = tail;
      pages.splice(at, summary ? 1 : 0, ...summaries);
      for (const { event, isNew } of applied) (isNew ? added : replaced).push(event);
    }
    next += incoming.length;
  }
  return { pageWrites: [...written.values()], added, replaced, rest: events.slice(next) };
}
