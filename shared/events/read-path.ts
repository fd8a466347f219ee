const ownValue = (object: object, key: string): unknown =>
  Object.hasOwn(object, key) ? (object as Record<string, unknown>)[key] : undefined;

/**
 * The value at a path such as `cpu.load` or `readings.0.value`. A key that really has a dot in it wins, at any depth.
 * A null counts as missing.
 */
export function readPath(value: unknown, path: string): unknown {
  if (typeof value !== "object" || value === null) return undefined;
  let found = ownValue(value, path);
  for (let dot = path.lastIndexOf("."); found == null && dot > 0; dot = path.lastIndexOf(".", dot - 1)) {
    found = readPath(ownValue(value, path.slice(0, dot)), path.slice(dot + 1));
  }
  return found ?? undefined;
}

/** `Number` would also take "0x10", "0b11" and "". */
const DECIMAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/** A field's value as a number: itself, a decimal in quotes, or 1 and 0 for true and false. Anything else is NaN. */
export function toNumber(value: unknown): number {
  if (typeof value === "string") return DECIMAL.test(value) ? Number(value) : NaN;
  return typeof value === "number" || typeof value === "boolean" ? Number(value) : NaN;
}
