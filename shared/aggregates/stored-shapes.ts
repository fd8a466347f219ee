// Totals, id entries and topics are stored as tuples, which keeps a row small. Logic sees named fields only.
import type { ExactSum } from "./exact-sum.js";
import type { Entry, PageSummary } from "./id-pages.js";
import type { Topics } from "./topics.js";
import type { GroupTotals, Totals } from "./totals.js";

type StoredTally = [count: number, min: number, max: number, sum: ExactSum, latest?: [time: number, value: number]];
export type StoredTotals<Group = string> = [
  group: Group,
  totals: [events: number, tallies: Record<string, StoredTally>, volume?: number],
][];

export function fromStoredTotals(stored: StoredTotals, wanted?: ReadonlySet<string>): GroupTotals {
  const groups: GroupTotals = new Map();
  for (const [group, [events, storedTallies, volume]] of stored) {
    if (wanted?.has(group) === false) continue;
    const tallies: Totals["tallies"] = {};
    for (const key in storedTallies) {
      const [count, min, max, sum, latest] = storedTallies[key]!;
      tallies[key] = { count, min, max, sum };
      if (latest) tallies[key].latest = { time: latest[0], value: latest[1] };
    }
    groups.set(group, { events, tallies, volume });
  }
  return groups;
}

export function toStoredTotals(groups: GroupTotals): StoredTotals {
  return [...groups].map(([group, { events, tallies, volume }]) => {
    const stored: Record<string, StoredTally> = {};
    for (const key in tallies) {
      const { count, min, max, sum, latest } = tallies[key]!;
      stored[key] = latest ? [count, min, max, sum, [latest.time, latest.value]] : [count, min, max, sum];
    }
    return [group, volume === undefined ? [events, stored] : [events, stored, volume]];
  });
}

export type StoredEntry<Group = string> = [
  group: Group,
  id: string,
  enqueuedAt: number,
  partition: string,
  sequence: number,
  weight: number,
  values: Record<string, number>,
  time?: number,
];

export function fromStoredEntry([
  group,
  id,
  enqueuedAt,
  partition,
  sequence,
  weight,
  values,
  time,
]: StoredEntry): Entry {
  return { group, id, enqueuedAt, partition, sequence, weight, values, time };
}

export function toStoredEntry({
  group,
  id,
  enqueuedAt,
  partition,
  sequence,
  weight,
  values,
  time,
}: Entry): StoredEntry {
  const stored: StoredEntry = [group, id, enqueuedAt, partition, sequence, weight, values];
  if (time !== undefined) stored.push(time);
  return stored;
}

export interface StoredSummary<Group = string> {
  number: number;
  last: [group: Group, id: string];
  totals: StoredTotals<Group>;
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
