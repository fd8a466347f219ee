// How far the aggregator has come on each hub partition, so that a backlog is never taken for a quiet hour.
import { advance, CLOCK_STEP_MS, isAfter, type Hub, type HubBatch, type Hubs, type Position } from "../events/hub.js";
import type { RunContext } from "../series/run-context.js";
import { readDocument, updateDocument, type Place } from "../storage/documents.js";
import type { Storage } from "../storage/table.js";

/** The host holds a small batch back for host.json's `maxWaitTime`. That long is worth waiting for the aggregator. */
const LOOKS = 9;
const PAUSE_MS = 1500;

function progressPlace(storage: Storage, hub: string, partition: string): Place<Position | undefined> {
  return { table: storage.state, partition: "~hubs", key: `${hub}_${partition}`, initial: undefined };
}

export async function recordProgress(storage: Storage, { hub, partition, messages }: HubBatch): Promise<void> {
  const newest = messages.at(-1);
  if (newest === undefined) return;
  await updateDocument(progressPlace(storage, hub, partition), (last) =>
    isAfter(newest, last) ? advance(last, newest) : last,
  );
}

function hasReached(progress: Position | undefined, end: Position): boolean {
  // The hub's properties and the message itself need not agree on its time to the millisecond.
  const slack = progress?.sequence === end.sequence ? CLOCK_STEP_MS : 0;
  return !isAfter({ sequence: end.sequence, enqueuedAt: end.enqueuedAt - slack }, progress);
}

async function countedOn({ storage, now, sleep }: RunContext, name: string, hub: Hub, wanted: number): Promise<number> {
  const asked = now();
  const ends = [...(await hub.readEnds())];
  for (let look = 1; ; look++) {
    const times = await Promise.all(
      ends.map(async ([partition, end]) => {
        const progress = await readDocument(progressPlace(storage, name, partition));
        return hasReached(progress, end) ? asked : (progress?.enqueuedAt ?? 0);
      }),
    );
    const counted = Math.min(asked, ...times);
    if (counted >= Math.min(asked, wanted) || look === LOOKS) return counted;
    await sleep(PAUSE_MS);
  }
}

/** The time before which every message on the hubs has been counted. It waits a little for that to reach `wanted`. */
export async function countedThrough(context: RunContext, hubs: Hubs, wanted: number): Promise<number> {
  const named = Object.entries(hubs) as [string, Hub | undefined][];
  const times = await Promise.all(named.flatMap(([name, hub]) => (hub ? countedOn(context, name, hub, wanted) : [])));
  return Math.min(...times);
}
