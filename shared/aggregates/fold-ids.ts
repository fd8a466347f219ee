import type { DeliveredEvent } from "../events/read-batch.js";
import { keepsLatest } from "../monitors/tally-key.js";
import { byteSize, ROW_BYTES, TRANSACTION_BYTES } from "../storage/limits.js";
import type { Change, Row } from "../storage/table.js";
import { packPage, pageKey, readPage } from "./aggregate-rows.js";
import {
  compareEnqueued,
  compareKeys,
  locatePage,
  mergeEntries,
  pageCapacity,
  splitPage,
  summarisePage,
  type Entry,
  type EntryKey,
  type IdIndex,
} from "./id-pages.js";

/** With the bucket's own row, and the pages of one more step, this still fits in a transaction. */
export const MAX_PAGES_PER_WRITE = 90;
const MAX_PAGE_BYTES_PER_WRITE = TRANSACTION_BYTES - 2 * ROW_BYTES;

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

function entriesUpTo(last: EntryKey | undefined, events: readonly IdEvent[], start: number): Entry[] {
  let end = last ? start : events.length;
  while (last && end < events.length && compareKeys(events[end]!.entry, last) <= 0) end++;
  return events.slice(start, end).map(({ entry }) => entry);
}

export interface FoldedIds {
  pageWrites: Change[];
  added: DeliveredEvent[];
  replaced: DeliveredEvent[];
  /** The events whose page was not at hand, or that one transaction has no room for. */
  rest: IdEvent[];
}

/** Folds sorted events into a bucket's `index`, in place, as far as one transaction can carry the result. */
export function foldIds(
  bucket: number,
  index: IdIndex,
  events: IdEvent[],
  stored: ReadonlyMap<string, Row>,
): FoldedIds {
  const written = new Map<string, { key: string; body: Buffer }>();
  const added: DeliveredEvent[] = [];
  const replaced: DeliveredEvent[] = [];
  const { pages } = index;
  let next = 0;

  const hasRoom = (): boolean =>
    written.size < MAX_PAGES_PER_WRITE && byteSize([...written.values()]) < MAX_PAGE_BYTES_PER_WRITE;
  while (next < events.length && hasRoom()) {
    const at = locatePage(pages, events[next]!.entry);
    const summary = pages[at];
    const row =
      summary && (written.get(pageKey(bucket, summary.number)) ?? stored.get(pageKey(bucket, summary.number)));
    if (summary && !row) break;
    const page = row ? readPage(row.body) : index.tail;

    const start = next;
    const inPage = entriesUpTo(summary?.last, events, start);
    const capacity = pageCapacity(
      pages.length,
      events[start]!.event.monitor.tallies.map(({ key }) => key),
      page,
      inPage,
    );
    const incoming = inPage.slice(0, capacity);
    next += incoming.length;

    const appliedBefore = added.length + replaced.length;
    const merged = mergeEntries(page, incoming, (offset, isNew) =>
      (isNew ? added : replaced).push(events[start + offset]!.event),
    );
    if (added.length + replaced.length === appliedBefore) continue;

    const parts = splitPage(merged, capacity, summary === undefined);
    if (summary === undefined) index.tail = parts.pop()!;
    // Pages are never removed, so their count is the next free number.
    const firstFree = pages.length - (summary ? 1 : 0);
    const summaries = parts.map((entries, part) => {
      const number = summary && part === 0 ? summary.number : firstFree + part;
      written.set(pageKey(bucket, number), { key: pageKey(bucket, number), body: packPage(entries) });
      return summarisePage(number, entries);
    });
    pages.splice(at, summary ? 1 : 0, ...summaries);
  }
  return { pageWrites: [...written.values()], added, replaced, rest: events.slice(next) };
}
