import { NO_GROUP } from "../events/read-event.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import { readDocument, updateDocument, type Place } from "../storage/documents.js";
import { ROW_BYTES } from "../storage/limits.js";
import { pack } from "../storage/pack.js";
import type { Storage } from "../storage/table.js";

export function groupsPlace(storage: Storage, monitor: Monitor): Place<string[]> {
  return { table: storage.state, partition: storageKey(monitor), key: "groups", initial: [] };
}

/** A monitor's groups, in the order of their first events. */
export async function readGroups(storage: Storage, monitor: Monitor): Promise<string[]> {
  return monitor.groupBy === undefined ? [NO_GROUP] : readDocument(groupsPlace(storage, monitor));
}

/** Changes a monitor's groups. `change` returns its argument to leave them alone, and has to be idempotent. */
export function updateGroups(
  storage: Storage,
  monitor: Monitor,
  change: (groups: string[]) => string[],
): Promise<string[]> {
  return updateDocument(groupsPlace(storage, monitor), change);
}

/** Admits new groups up to the monitor's limit, and resolves to all that are admitted. */
export async function admitGroups(storage: Storage, monitor: Monitor, groups: Set<string>): Promise<Set<string>> {
  if (monitor.groupBy === undefined) return groups;
  const admitted = await updateDocument(groupsPlace(storage, monitor), (known) => {
    let next = [...new Set([...known, ...groups])].slice(0, Math.max(known.length, monitor.maxGroups));
    // Very long names can fill the row before their number reaches the limit.
    while (next.length > known.length && pack(next).length > ROW_BYTES)
      next = next.slice(0, (known.length + next.length) >>> 1);
    return next.length > known.length ? next : known;
  });
  return new Set(admitted);
}
