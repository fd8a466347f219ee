import type { Condition } from "../monitors/where-schema.js";
import { toNumber } from "./read-path.js";

type Plain = string | number | boolean | null;

/** Senders and files differ in what they put in quotes, so "500" equals 500 and "true" equals true. */
function equals(value: unknown, wanted: Plain): boolean {
  if (wanted === null || value == null) return wanted === (value ?? null);
  if (typeof wanted === "number") return toNumber(value) === wanted;
  return typeof value !== "object" && `${value as Plain}` === `${wanted}`;
}

function contains(value: unknown, part: string): boolean {
  const folded = (text: string): string => text.normalize().toLowerCase();
  return (Array.isArray(value) ? value : [value]).some(
    (each: unknown) => each != null && typeof each !== "object" && folded(`${each as Plain}`).includes(folded(part)),
  );
}

/** Whether a field's value meets its part of a `where`. A missing field equals null, and is neither above nor below. */
export function meetsCondition(value: unknown, condition: Condition): boolean {
  if (typeof condition !== "object" || condition === null) return equals(value, condition);
  const { gt, gte, lt, lte, not } = condition;
  const number = toNumber(value);
  return (
    (gt === undefined || number > gt) &&
    (gte === undefined || number >= gte) &&
    (lt === undefined || number < lt) &&
    (lte === undefined || number <= lte) &&
    (condition.in?.some((wanted) => equals(value, wanted)) ?? true) &&
    (condition.contains === undefined || contains(value, condition.contains)) &&
    (not === undefined || !meetsCondition(value, not))
  );
}
