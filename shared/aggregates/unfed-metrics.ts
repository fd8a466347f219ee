// A misspelt field reads as zero or as nothing, just like a quiet stream. This tells the two apart.
import { meetsCondition } from "../events/meets-condition.js";
import type { MonitorEvent } from "../events/read-event.js";
import { readPath } from "../events/read-path.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import { collectionPlace, type CollectionRow, type FieldUse } from "../series/collection.js";
import { readDocument } from "../storage/documents.js";
import type { Storage } from "../storage/table.js";

/** A field that events once had is missing when they have come without it for this many buckets. */
const BUCKETS_WITHOUT = 12;
const SAMPLED_EVENTS = 50;
const MOST_NAMES = 30;
const LONGEST_NAME = 100;

/** The fields without which no event feeds a metric. */
function neededBy({ field, where = {} }: Metric): string[] {
  const narrowing = Object.entries(where).filter(([, condition]) => !meetsCondition(undefined, condition));
  return [...new Set([field ?? [], narrowing.map(([path]) => path)].flat())];
}

function addNames(names: Set<string>, value: unknown, path: string): void {
  if (value == null || path === "spikewatch" || path.length > LONGEST_NAME || names.size === MOST_NAMES) return;
  if (typeof value !== "object" || Array.isArray(value)) names.add(path);
  else for (const [key, inner] of Object.entries(value)) addNames(names, inner, path ? `${path}.${key}` : key || '""');
}

function hasField({ fields, lang }: MonitorEvent, path: string): boolean {
  return ((path === "language" ? lang : undefined) ?? readPath(fields, path) ?? "") !== "";
}

type SeenFields = Pick<CollectionRow, "fields" | "otherFields">;

/** Takes in which of the needed fields a batch of events has. That changes the result at most twice a bucket for each. */
export function trackFields(
  seenFields: SeenFields,
  monitor: Monitor,
  batch: readonly MonitorEvent[],
  now: number,
): SeenFields {
  const events = batch.filter(({ volume }) => volume === undefined);
  let { otherFields } = seenFields;
  if (events.length === 0) return { fields: seenFields.fields, otherFields };
  const newest = events.reduce((most, { time }) => Math.max(most, time), 0);
  const bucket = bucketOf(Math.min(now, newest), monitor.stepMs);

  const fields = [...new Set(monitor.metrics.flatMap(neededBy))].map((path): FieldUse => {
    const use = seenFields.fields.find((each) => each.path === path) ?? { path };
    if (events.some((event) => hasField(event, path))) return { ...use, seen: Math.max(bucket, use.seen ?? 0) };
    const next = { ...use, missed: bucket };
    if (bucket <= (use.missed ?? -1) || !isMissing(next, monitor)) return use;
    const names = new Set<string>();
    for (const event of events.slice(-SAMPLED_EVENTS)) addNames(names, event.fields, "");
    otherFields = [...names].sort();
    return next;
  });
  return { fields, otherFields };
}

function isMissing({ seen = -Infinity, missed }: FieldUse, { stepMs }: Monitor): boolean {
  return missed !== undefined && missed - seen >= BUCKETS_WITHOUT * stepMs;
}

export interface UnfedMetric {
  metric: string;
  field: string;
  /** Whole sentences. They hold the senders' own field names. */
  message: string;
}

/** The metrics for which events arrive without a field that they need. A `where` that just matches nothing is none. */
export async function findUnfedMetrics(storage: Storage, monitor: Monitor): Promise<UnfedMetric[]> {
  const row = await readDocument(collectionPlace(storage, monitor));
  if (row === undefined) return [];
  const missing = row.fields.filter((use) => isMissing(use, monitor)).map(({ path }) => path);
  const others = row.otherFields.length > 0 ? `They have: ${row.otherFields.join(", ")}.` : "They have no fields.";
  return monitor.metrics.flatMap((metric) => {
    const field = neededBy(metric).find((path) => missing.includes(path));
    if (field === undefined) return [];
    const scored = field === "sentiment" ? ', or a "text" in a language that can be scored' : "";
    const message = `Events arrive, but none has the field "${field}" that the metric ${metric.name} reads${scored}. ${others}`;
    return { metric: metric.name, field, message };
  });
}
