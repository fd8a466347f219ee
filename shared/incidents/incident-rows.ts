// One row for each incident. The open ones are keyed by id, and the others by their reach, newest first, so that both
// "what is open" and "what touches the time since T" are one range each.
import { createHash } from "node:crypto";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import { pack, unpack } from "../storage/pack.js";
import { scanRows } from "../storage/rows.js";
import { timeKey, withPrefix, type Change, type KeyRange, type Row, type Storage } from "../storage/table.js";
import { endingOf } from "./endings.js";
import type { Incident } from "./incident.js";

const OPEN = withPrefix("open_");
const PAST = withPrefix("past_");
/** Later than any time that ISO 8601 writes with four digits. */
const END_OF_TIME = 9e14;

export interface StoredIncident {
  incident: Incident;
  /** The latest bucket that has ever borne on it, or its end if that is later. It is after the time in its id. */
  reach: number;
  /** The last that each destination was told. */
  told: Record<string, "opened" | "resolved">;
  /** The message in which each destination last heard it open. Format 1 has none. */
  threads?: Record<string, { key: string; title: string }>;
  /** Nobody is to hear of it until live verdicts carry it on: it ended during a snooze, or only its past has changed. */
  muted: boolean;
}

/** Twenty points would each repeat a group's name, which can be kilobytes long. */
export function slimIncident(incident: Incident): Incident {
  if (incident.group === null) return incident;
  const metrics = incident.reasons.metrics.map((point) => ({ ...point, group: null }));
  return { ...incident, reasons: { ...incident.reasons, metrics } };
}

/** Completes an incident as it was read from a row. */
export function restoreIncident(incident: Incident): Incident {
  for (const point of [incident.peak ?? [], incident.reasons.metrics].flat()) point.group = incident.group;
  if (incident.resolution !== undefined) return incident;
  // Format 1 knew two endings, and kept no closing value.
  const { start, end, retracted } = incident;
  if (end === null) return { ...incident, resolution: null, ending: null };
  const resolution = retracted ? "withdrawn" : "recovered";
  return {
    ...incident,
    resolution,
    ending: endingOf[retracted ? "withdrawn" : "over"](Date.parse(end) - Date.parse(start)),
  };
}

function fromRow({ body }: Row): StoredIncident {
  const stored = unpack<StoredIncident>(body);
  // In format 1 an open incident reached to the end of its last bucket, which is the start of one yet to come.
  const isOldAndOpen = stored.incident.resolution === undefined && stored.incident.state === "open";
  const reach = isOldAndOpen && stored.incident.kind === "anomaly" ? stored.reach - 1 : stored.reach;
  return { ...stored, reach, incident: restoreIncident(stored.incident) };
}

/** Ids are derived, not drawn, so that work which is done again after a crash arrives at the same ones. */
export function digest(parts: readonly unknown[], hexDigits: number): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, hexDigits);
}

type Identity = Pick<Incident, "kind" | "metric" | "group">;

/** `revision` is the ledger's. It tells apart the incidents that began in the same bucket of one series. */
export function incidentId(
  monitor: Monitor,
  { kind, metric, group }: Identity,
  start: number,
  revision: number,
): string {
  const hash = digest([storageKey(monitor), kind, metric, group, start, revision], 12);
  return `${monitor.id}-${timeKey(start).slice(0, 13)}-${hash}`;
}

/** The monitor's id and the first start, to the minute, that an incident's id holds. */
export function parseIncidentId(id: string): { monitor: string; start: number } | undefined {
  const [, monitor, time] = /^(.+)-(\d{8}T\d{4})-[\da-f]{12}$/.exec(id) ?? [];
  const start = Date.parse(time?.replace(/(....)(..)(..)T(..)(..)/, "$1-$2-$3T$4:$5Z") ?? "");
  return monitor === undefined || Number.isNaN(start) ? undefined : { monitor, start };
}

const pastKey = (reach: number): string => `${PAST.from}${END_OF_TIME - Math.max(0, reach)}`;

function keyOf({ incident, reach }: StoredIncident): string {
  return incident.state === "open" ? `${OPEN.from}${incident.id}` : `${pastKey(reach)}_${incident.id}`;
}

export function incidentChanges(before: StoredIncident | undefined, after: StoredIncident): Change[] {
  const write = { key: keyOf(after), body: pack({ ...after, incident: slimIncident(after.incident) }) };
  return before && keyOf(before) !== write.key ? [write, { key: keyOf(before), remove: true }] : [write];
}

/** The incidents that are over, and whose reach is after `from` and no later than `through`. */
export function pastRange(from: number, through?: number): KeyRange {
  return { from: through === undefined ? PAST.from : pastKey(through), to: pastKey(from) };
}

async function* scan(storage: Storage, monitor: Monitor, range: KeyRange): AsyncGenerator<StoredIncident> {
  for await (const rows of scanRows(storage.alerts, storageKey(monitor), range)) {
    for (const row of rows) yield fromRow(row);
  }
}

/** The latest reach comes first. */
export function scanPast(
  storage: Storage,
  monitor: Monitor,
  from: number,
  through?: number,
): AsyncGenerator<StoredIncident> {
  return scan(storage, monitor, pastRange(from, through));
}

export function scanOpen(storage: Storage, monitor: Monitor): AsyncGenerator<StoredIncident> {
  return scan(storage, monitor, OPEN);
}

export async function readOpen(storage: Storage, monitor: Monitor): Promise<StoredIncident[]> {
  const open = [];
  for await (const stored of scanOpen(storage, monitor)) open.push(stored);
  return open;
}

export async function findIncident(
  storage: Storage,
  monitor: Monitor,
  id: string,
): Promise<StoredIncident | undefined> {
  const row = await storage.alerts.read(storageKey(monitor), `${OPEN.from}${id}`);
  if (row) return fromRow(row);
  for await (const stored of scanPast(storage, monitor, parseIncidentId(id)!.start)) {
    if (stored.incident.id === id) return stored;
  }
  return undefined;
}
