// A bucket keeps one tally for each distinct thing that its monitor's metrics collect. Their keys are stored.
import { createHash } from "node:crypto";
import type { Where } from "./where-schema.js";

export interface TallyRule {
  aggregate: string;
  field?: string;
  where?: Where;
}

const LATEST = "latest:";
const NARROWED = "where:";

/** The order in which conditions are written changes nothing, so it must not start a new history. */
function inOrder(_key: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((each) => JSON.stringify(each)).sort();
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

const derivedKeys = new WeakMap<TallyRule, string>();

/** A field's own name serves all its plain aggregates. A plain count needs no tally, and has no key. */
export function tallyKey(rule: TallyRule): string | undefined {
  const { aggregate, field, where } = rule;
  if (where === undefined && aggregate !== "increase") return field;
  let key = derivedKeys.get(rule);
  if (key === undefined) {
    const hash = createHash("sha256").update(JSON.stringify({ field, where }, inOrder)).digest("base64url");
    derivedKeys.set(rule, (key = (aggregate === "increase" ? LATEST : NARROWED) + hash.slice(0, 8)));
  }
  return key;
}

/** Whether a tally also keeps its latest reading. */
export const keepsLatest = (key: string): boolean => key.startsWith(LATEST);
