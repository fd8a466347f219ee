// Totals, id entries and topics are stored as tuples, which keeps a row small. No other file knows their order.
import type { ExactSum } from "./exact-sum.js";
import type { Entry, PageSummary } from "./id-pages.js";
import type { Topics } from "./topics.js";
import type { GroupTotals, Totals } from "./totals.js";

type StoredTally = [count: number, min: number, max: number, sum: ExactSum];
export type StoredTotals = [group: string, totals: [events: number, tallies: Record<string, StoredTally>]][];

export function fromStoredTotals(stored: StoredTotals, wanted?: ReadonlySet<string>): GroupTotals {
  const groups: GroupTotals = new Map();
  for (const [group, [events, storedTallies]] of stored) {
    if (wanted?.has(group) === false) continue;
    const tallies: Totals["tallies"] = {};
    for (const key in storedTallies) {
      const [count, min, max, sum] = storedTallies[key]!;
      tallies[key] = { count, min, max, sum };
    }
    groups.set(group, { events, tallies });
  }
  return groups;
}

export function toStoredTotals(groups: GroupTotals): StoredTotals {
  return [...groups].map(([group, { events, tallies }]) => {
    const stored: Record<string, StoredTally> = {};
    for (const key in tallies) {
      const { count, min, max, sum } = tallies[key]!;
      stored[key] = [count, min, max, sum];
    }
    return [group, [events, stored]];
  });
}

export type StoredEntry = [
  group: string,
  id: string,
  enqueuedAt: number,
  partition: string,
  sequence: number,
  weight: number,
  values: Record<string, number>,
];

export function fromStoredEntry([group, id, enqueuedAt, partition, sequence, weight, values]: StoredEntry): Entry {
  return { group, id, enqueuedAt, partition, sequence, weight, values };
}

export function toStoredEntry({ group, id, enqueuedAt, partition, sequence, weight, values }: Entry): StoredEntry {
  return [group, id, enqueuedAt, partition, sequence, weight, values];
}

export interface StoredSummary {
  number: number;
  last: [group: string, id: string];
  totals: StoredTotals;
}

export function fromStoredSummary({ number, last: [group, id], totals }: StoredSummary): PageSummary {
  return { number, last: { group, id }, totals: fromStoredTotals(totals) };
}

export function toStoredSummary({ number, last, totals }: PageSummary): StoredSummary {
  return { number, last: [last.group, last.id], totals: toStoredTotals(totals) };
}

export interface StoredTopics {
  texts: number;
  terms: [hash: number, posts: number, term?: string][];
  mostLiked: [id: string, likes: number][];
}

export function fromStoredTopics({ texts, terms, mostLiked }: StoredTopics): Topics {
  return {
    texts,
    terms: terms.map(([hash, posts, term]) => ({ hash, posts, term })),
    mostLiked: mostLiked.map(([id, likes]) => ({ id, likes })),
  };
}

export function toStoredTopics({ texts, terms, mostLiked }: Topics): StoredTopics {
  return {
    texts,
    terms: terms.map(({ hash, posts, term }) => (term === undefined ? [hash, posts] : [hash, posts, term])),
    mostLiked: mostLiked.map(({ id, likes }) => [id, likes]),
  };
}
