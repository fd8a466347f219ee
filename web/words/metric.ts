import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Metric } from "../../shared/monitors/monitor.js";
import type { Condition } from "../../shared/monitors/where-schema.js";
import { bucketName } from "./monitor.js";

const AGGREGATE_WORDS: Record<Metric["aggregate"], string> = {
  count: "events with",
  sum: "sum of",
  avg: "average of",
  min: "lowest",
  max: "highest",
  increase: "increase in",
};
const DIRECTION_WORDS = { up: ", rises only", down: ", falls only", both: "" };
const SIGNS = { gt: ">", gte: "≥", lt: "<", lte: "≤" };

/** A list of values can hold a thousand. */
const MOST_LISTED = 4;

function describeList(values: readonly unknown[]): string {
  const words = values.map((value) => JSON.stringify(value));
  const last = words.length > MOST_LISTED ? `${words.splice(MOST_LISTED - 1).length} others` : words.pop()!;
  return words.length > 0 ? `${words.join(", ")} or ${last}` : last;
}

function describeCondition(field: string, condition: Condition): string {
  if (typeof condition !== "object" || condition === null) return `${field} is ${JSON.stringify(condition)}`;
  const { in: values, contains, not } = condition;
  return [
    values && `${field} is ${describeList(values)}`,
    ...Object.entries(SIGNS).map(([key, sign]) => {
      const bound = condition[key as keyof typeof SIGNS];
      return bound !== undefined && `${field} ${sign} ${bound}`;
    }),
    contains && `${field} contains ${JSON.stringify(contains)}`,
    not !== undefined &&
      (typeof not === "object" && not !== null
        ? `not (${describeCondition(field, not)})`
        : `${field} is not ${JSON.stringify(not)}`),
  ]
    .filter(Boolean)
    .join(" and ");
}

/** Example: `average of ms per hour where status ≥ 500, rises only`. */
export function describeMetric(monitor: MonitorSummary, { aggregate, field, where, direction }: Metric): string {
  const measure = field === undefined ? "count" : `${AGGREGATE_WORDS[aggregate]} ${field}`;
  const conditions = Object.entries(where ?? {}).map(([name, condition]) => describeCondition(name, condition));
  const narrowing = where ? ` where ${conditions.join(" and ")}` : "";
  return `${measure} per ${bucketName(monitor)}${narrowing}${DIRECTION_WORDS[direction]}`;
}
