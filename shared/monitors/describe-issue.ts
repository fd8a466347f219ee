import type { z } from "zod";

const TYPE_NAMES: Record<string, string> = {
  int: "a whole number",
  number: "a number",
  string: "text in quotes",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  record: "an object",
};

function choices(values: readonly unknown[]): string {
  return `it must be one of ${values.map((value) => JSON.stringify(value)).join(", ")}`;
}

function bound(side: "least" | "most", limit: number | bigint, issue: { origin: string; inclusive?: boolean }): string {
  if (issue.origin === "array") return `it needs at ${side} ${limit} ${limit === 1 ? "entry" : "entries"}`;
  if (issue.origin === "string") return `it needs at ${side} ${limit} ${limit === 1 ? "character" : "characters"}`;
  return `it must be ${issue.inclusive === false ? (side === "least" ? "above" : "below") : `at ${side}`} ${limit}`;
}

/** The rule that a value broke, worded to follow "but". A schema's own wording wins over this. */
export function wordRule(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return `it must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "too_small":
      return bound("least", issue.minimum, issue);
    case "too_big":
      return bound("most", issue.maximum, issue);
    case "invalid_value":
      return choices(issue.values);
    case "invalid_format":
      return `it must be a valid ${issue.format}`;
    case "invalid_key":
      return "its key cannot name a field: that name is reserved, empty or too long";
    case "invalid_union":
      return Array.isArray(issue.options) ? choices(issue.options) : undefined;
    case "unrecognized_keys": {
      const { shape } = (issue.inst as z.ZodObject).def;
      return `remove it or use one of ${Object.keys(shape).join(", ")}`;
    }
    default:
      return undefined;
  }
}

function pathText(path: PropertyKey[]): string {
  const text = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("");
  return text.replace(/^\./, "") || "the file";
}

function valueText(value: unknown): string {
  if (value === undefined) return "missing";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "object" && value !== null) return "an object";
  // A URL or a long text in the wrong place may well be a secret.
  if (typeof value === "string" && (value.length > 30 || value.includes("://")))
    return `${value.length} characters of text`;
  return JSON.stringify(value);
}

/** Example: `monitors[0].window is 8, but detection needs at least 12 points.` */
export function describeIssue(issue: z.core.$ZodIssue, document: unknown): string {
  if (issue.code === "unrecognized_keys") {
    return `${pathText([...issue.path, issue.keys[0] ?? ""])} is not a known key: ${issue.message}.`;
  }
  // A choice that got as far as one of the value's own keys is the one that was meant.
  const inner = issue.code === "invalid_union" ? issue.errors.flat().find(({ path }) => path.length > 0) : undefined;
  if (inner) return describeIssue({ ...inner, path: [...issue.path, ...inner.path] }, document);
  const value = issue.path.reduce((parent, key) => (parent as Record<PropertyKey, unknown> | null)?.[key], document);
  return `${pathText(issue.path)} is ${valueText(value)}, but ${issue.message}.`;
}
