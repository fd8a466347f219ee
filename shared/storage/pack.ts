import { deflateRawSync, inflateRawSync } from "node:zlib";
import { ROW_BYTES } from "./limits.js";

/** A row's value is deflated JSON: small, and free of anything that a query or a batch's framing could misread. */
export function pack(value: unknown): Buffer {
  // zlib returns a slice that would keep its whole 16 KB chunk alive.
  return Buffer.from(deflateRawSync(JSON.stringify(value), { level: 3 }));
}

export function unpack<Value>(bytes: Buffer): Value {
  return JSON.parse(inflateRawSync(bytes).toString()) as Value;
}

/** Packs a list into as many values as it takes for each to fit in a row. */
export function packInParts(items: readonly unknown[]): Buffer[] {
  const whole = pack(items);
  if (whole.length <= ROW_BYTES || items.length === 1) return [whole];
  const half = items.length >>> 1;
  return [...packInParts(items.slice(0, half)), ...packInParts(items.slice(half))];
}
