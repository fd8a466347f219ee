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

/** Small pages are cheap to rewrite; in a huge bucket they grow, so that their summaries still fit in its row. */
export function pageCapacity(pages: number, fields: readonly string[], ...entries: (readonly Entry[])[]): number {
  const longest = entries.flat().reduce((most, { group, id }) => Math.max(most, group.length + id.length), 0);
  const entryBytes = 2 * longest + 12 * (fields.length + 1);
  return Math.min(1000 * Math.ceil((pages + 1) / 50), Math.ceil(MAX_PAGE_BYTES / entryBytes));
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
export function splitPage(entries: Entry[], capacity: number, isTail: boolean): Entry[][] {
  const parts = Math.ceil(entries.length / capacity);
  const size = isTail ? capacity : Math.ceil(entries.length / parts);
  return Array.from({ length: Math.ceil(entries.length / size) }, (_, part) =>
    entries.slice(part * size, (part + 1) * size),
  );
}

export function totalEntries(entries: readonly Entry[]): GroupTotals {
  const groups: GroupTotals = new Map();
  for (const entry of entries) addEvent(groups, entry);
  return groups;
}

export function summarisePage(number: number, entries: readonly Entry[]): PageSummary {
  return { number, last: entries.at(-1)!, totals: totalEntries(entries) };
}
