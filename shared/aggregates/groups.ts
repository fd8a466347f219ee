import { NO_GROUP } from "../events/read-event.js";
import { counted } from "../formats/readable.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import { MAX_CONFLICTS } from "../storage/documents.js";
import { ROW_BYTES } from "../storage/limits.js";
import { pack, unpack } from "../storage/pack.js";
import { withPrefix, type Row, type Storage } from "../storage/table.js";

/** All the names change in one transaction. This holds 2,000 of 400 characters in any script. */
const MAX_NAME_BYTES = 3 * ROW_BYTES;

const rowKey = (part: number): string => (part === 0 ? "groups" : `groups_${String(part).padStart(2, "0")}`);

const listRows = (storage: Storage, monitor: Monitor): Promise<Row[]> =>
  storage.state.list(storageKey(monitor), withPrefix(rowKey(0)));

const namesIn = (rows: readonly Row[]): string[] => [...new Set(rows.flatMap(({ body }) => unpack<string[]>(body)))];

function packNames(names: readonly string[]): Buffer[] {
  const body = pack(names);
  const half = names.length >>> 1;
  return body.length <= ROW_BYTES ? [body] : [...packNames(names.slice(0, half)), ...packNames(names.slice(half))];
}

/** A monitor's groups, in the order of their first events. */
export async function readGroups(storage: Storage, monitor: Monitor): Promise<string[]> {
  return monitor.groupBy === undefined ? [NO_GROUP] : namesIn(await listRows(storage, monitor));
}

/** Changes a monitor's groups. `change` returns its argument to leave them alone, and has to be idempotent. */
export async function updateGroups(
  storage: Storage,
  monitor: Monitor,
  change: (groups: string[]) => string[],
): Promise<string[]> {
  for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
    const rows = await listRows(storage, monitor);
    const before = namesIn(rows);
    const after = change(before);
    if (after === before) return after;
    const bodies = packNames(after);
    const changes = Array.from({ length: Math.max(bodies.length, rows.length) }, (_, part) => ({
      key: rowKey(part),
      body: bodies[part] ?? pack([]),
      etag: rows[part]?.etag ?? null,
    }));
    if (await storage.state.write(storageKey(monitor), changes)) return after;
  }
  throw new Error(`The groups of ${monitor.id} kept changing under ${MAX_CONFLICTS} attempts to update them.`);
}

/** Admits new groups up to the monitor's limit, and resolves to all that are admitted. */
export async function admitGroups(storage: Storage, monitor: Monitor, groups: Set<string>): Promise<Set<string>> {
  if (monitor.groupBy === undefined) return groups;
  const admitted = await updateGroups(storage, monitor, (known) => {
    let next = [...new Set([...known, ...groups])].slice(0, Math.max(known.length, monitor.maxGroups));
    // Very long names can fill the rows before their number reaches the limit.
    while (next.length > known.length && pack(next).length > MAX_NAME_BYTES)
      next = next.slice(0, (known.length + next.length) >>> 1);
    return next.length > known.length ? next : known;
  });
  return new Set(admitted);
}

export function whyNotAdmitted({ id, groupBy, maxGroups }: Monitor, admitted: number): string {
  const remedy = admitted < maxGroups ? "their names fill its storage, so send shorter ones" : "raise maxGroups";
  return `its ${groupBy} is new, and the monitor ${id} is at its limit of ${counted(admitted, "group")}: ${remedy}`;
}
