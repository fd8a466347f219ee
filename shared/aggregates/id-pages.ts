// A bucket's events with an id, sorted and cut into pages like the leaves of a B-tree. The last page lives in the
// bucket's own row. Ids mostly rise with time, so a batch usually touches that page alone.
import { addEvent, type Contribution, type GroupTotals } from "./totals.js";

export interface EntryKey {
  group: string;
  id: string;
}

/** An event with an id, and the place on the hub that its values came from. */
export interface Entry extends EntryKey, Contribution {
  enqueuedAt: number;
  partition: string;
  sequence: number;
}

/** A page keeps its own totals, so that a replaced minimum or maximum is found again without reading the others. */
export interface PageSummary {
  number: number;
  last: EntryKey;
  totals: GroupTotals;
}

export interface IdIndex {
  /** In the order of their keys. */
  pages: PageSummary[];
  tail: Entry[];
}

/** Keeps a page of the longest ids, with the most fields, well inside a row before it is even compressed. */
const MAX_PAGE_BYTES = 400_000;

/** By code unit, whatever the locale. Stored pages of ids are in this order. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Shorter ids come first, which sorts numbered ids by their number. */
export function compareKeys(a: EntryKey, b: EntryKey): number {
  return compareText(a.group, b.group) || a.id.length - b.id.length || compareText(a.id, b.id);
}

/** Positive when `a` was enqueued after `b`. Two partitions in the same millisecond get a fixed order. */
export function compareEnqueued(a: Entry, b: Entry): number {
  return a.enqueuedAt - b.enqueuedAt || compareText(a.partition, b.partition) || a.sequence - b.sequence;
}

/** The index of the page that holds a key, or would. The number of pages stands for the tail. */
export function locatePage(pages: readonly PageSummary[], key: EntryKey): number {
  let low = 0;
  for (let high = pages.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (compareKeys(pages[middle]!.last, key) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The share of a page that an entry takes, by its own size alone: one long entry must not cut all its neighbours small.
 * Small pages are cheap to rewrite; in a huge bucket they grow, so that their summaries still fit in its row.
 */
function sizeOf({ group, id, values }: Entry, pages: number): number {
  const bytes = 2 * (group.length + id.length) + 12 * (Object.keys(values).length + 1);
  return Math.max(bytes, MAX_PAGE_BYTES / (1000 * Math.ceil((pages + 1) / 50)));
}

/** The number of leading entries that fill one page. */
export function pageful(entryAt: (index: number) => Entry | undefined, pages: number): number {
  let count = 0;
  for (let bytes = 0, entry; bytes < MAX_PAGE_BYTES && (entry = entryAt(count)); count++) bytes += sizeOf(entry, pages);
  return count;
}

/** Merges sorted entries into a sorted page. `onApplied` hears of each one that is new or enqueued later. */
export function mergeEntries(
  page: readonly Entry[],
  incoming: readonly Entry[],
  onApplied: (index: number, isNew: boolean) => void,
): Entry[] {
  const merged: Entry[] = [];
  let next = 0;
  incoming.forEach((entry, index) => {
    while (next < page.length && compareKeys(page[next]!, entry) < 0) merged.push(page[next++]!);
    const known = next < page.length && compareKeys(page[next]!, entry) === 0 ? page[next++] : undefined;
    const applies = known === undefined || compareEnqueued(entry, known) > 0;
    merged.push(applies ? entry : known);
    if (applies) onApplied(index, known === undefined);
  });
  return merged.concat(page.slice(next));
}

/** The tail leaves full pages behind it; any other page splits evenly, to leave room for more. */
export function splitPage(entries: Entry[], pages: number, isTail: boolean): Entry[][] {
  const sizes = entries.map((entry) => sizeOf(entry, pages));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const partBytes = isTail ? MAX_PAGE_BYTES : total / Math.ceil(total / MAX_PAGE_BYTES);
  const parts: Entry[][] = [];
  let before = 0;
  entries.forEach((entry, index) => {
    if (before >= parts.length * partBytes) parts.push([]);
    parts.at(-1)!.push(entry);
    before += sizes[index]!;
  });
  return parts;
}

export function totalEntries(entries: readonly Entry[]): GroupTotals {
  const groups: GroupTotals = new Map();
  for (const entry of entries) addEvent(groups, entry);
  return groups;
}

export function summarisePage(number: number, entries: readonly Entry[]): PageSummary {
  return { number, last: entries.at(-1)!, totals: totalEntries(entries) };
}
