import { fitsRow, PROPERTY_BYTES, ROW_BYTES } from "./limits.js";
import type { Change, Row } from "./table.js";

/** The version of the stored format. Version 2 only adds fields and rows, so those of version 1 are read as they are. */
export const FORMAT_VERSION = 2;

export class NewerFormatError extends Error {
  constructor(format: number) {
    super(
      `The stored data has format version ${format}, but this release reads up to ${FORMAT_VERSION}. ` +
        "Upgrade Spikewatch; nothing was changed.",
    );
  }
}

export type Entity = { partitionKey: string; rowKey: string } & Record<string, unknown>;

/** The properties to select when a listing leaves the bulk behind. */
export const BODY_PROPERTIES = [
  "RowKey",
  "format",
  ...Array.from({ length: ROW_BYTES / PROPERTY_BYTES }, (_, index) => `body${index}`),
];

export function toEntity(partition: string, change: Change): Entity {
  const entity: Entity = { partitionKey: partition, rowKey: change.key };
  if ("remove" in change) return entity;
  if (!fitsRow(change)) throw new Error(`The row ${partition} ${change.key} is larger than Table Storage allows.`);
  entity.format = FORMAT_VERSION;
  for (const name of ["body", "bulk"] as const) {
    const bytes = change[name] ?? Buffer.alloc(0);
    for (let index = 0; index * PROPERTY_BYTES < bytes.length; index++) {
      entity[`${name}${index}`] = bytes.subarray(index * PROPERTY_BYTES, (index + 1) * PROPERTY_BYTES);
    }
  }
  return entity;
}

function joinProperties(entity: Record<string, unknown>, name: string): Buffer | undefined {
  const parts: Uint8Array[] = [];
  for (let part; (part = entity[`${name}${parts.length}`]) instanceof Uint8Array;) parts.push(part);
  return parts.length === 0 ? undefined : Buffer.concat(parts);
}

export function fromEntity(entity: Record<string, unknown>): Row {
  if (Number(entity.format) > FORMAT_VERSION) throw new NewerFormatError(Number(entity.format));
  const key = String(entity.rowKey);
  const body = joinProperties(entity, "body");
  if (body === undefined) throw new Error(`The stored row ${key} has no body: it was not written by Spikewatch.`);
  return { key, etag: String(entity.etag), body, bulk: joinProperties(entity, "bulk") };
}
