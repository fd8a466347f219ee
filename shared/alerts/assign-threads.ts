// Incidents that opened in one message can end in several. A thread stands for that message until the last has ended.
import { digest, type StoredIncident } from "../incidents/incident-rows.js";
import type { Ledger } from "../incidents/ledger.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import { intoMessages, titleOf } from "./alert.js";
import type { Decision } from "./due-alerts.js";

function beginThreads(monitor: Monitor, { revision }: Ledger, decisions: readonly Decision[]): string[] {
  const members: string[] = [];
  for (const destination of new Set(decisions.flatMap(({ due }) => due?.opened ?? []))) {
    const openings = decisions.flatMap(({ after, due }) =>
      due?.opened.includes(destination) ? { ...due, after } : [],
    );
    for (const message of intoMessages(openings)) {
      const incidents = message.map(({ incident }) => incident);
      const reopened = message.every((due) => due.reopened.includes(destination));
      const key = digest([storageKey(monitor), destination, revision, incidents[0]!.id], 32);
      const thread = { key, title: titleOf(monitor, { event: "incident.opened", incidents, reopened }) };
      for (const { after, threads } of message) {
        after.threads = { ...after.threads, [destination]: thread };
        threads[destination] = { ...thread, cleared: false };
        members.push(key);
      }
    }
  }
  return members;
}

const awaitedThreads = ({ told, threads = {} }: StoredIncident): string[] =>
  Object.entries(threads).flatMap(([destination, { key }]) => (told[destination] === "opened" ? key : []));

/**
 * Fills in the threads of one run's decisions, which have to be stored in this order. `open` is what was open before
 * them. It returns the ledger's new `heldThreads`.
 */
export function assignThreads(
  monitor: Monitor,
  ledger: Ledger,
  open: readonly StoredIncident[],
  decisions: readonly Decision[],
): string[] {
  const waiting = new Map<string, number>();
  for (const key of [...open.flatMap(awaitedThreads), ...beginThreads(monitor, ledger, decisions)]) {
    waiting.set(key, (waiting.get(key) ?? 0) + 1);
  }
  const held = new Set(ledger.heldThreads.filter((key) => waiting.has(key)));

  for (const { after, due } of decisions) {
    for (const destination of due?.resolved ?? []) {
      const thread = after.threads?.[destination];
      if (thread === undefined) continue;
      const { resolution } = after.incident;
      const goesOn = resolution === "new-level" || resolution === "no-data";
      const left = (waiting.get(thread.key) ?? 1) - 1;
      waiting.set(thread.key, left);
      if (goesOn && left > 0) held.add(thread.key);
      due!.threads[destination] = { ...thread, cleared: left === 0 && !goesOn && !held.has(thread.key) };
    }
  }
  return [...held];
}
