import type { Step } from "../../shared/detection/api/step.js";
import type { ReadOptions } from "../files/read-options.js";

export const AGGREGATES = ["avg", "sum", "min", "max", "count"] as const;
export type Aggregate = (typeof AGGREGATES)[number];

export interface DetectOptions extends ReadOptions {
  mode?: "entire" | "last";
  window?: number;
  memory?: number;
  settleAfter?: number;
  minChange?: number;
  sensitivity?: number;
  maxAnomalyRatio?: number;
  period?: number;
  /** As the flag gives it, or else the column's index. */
  valueColumn?: string | number;
  groupBy?: string[];
  cumulative?: boolean;
  granularity?: Step;
  aggregate?: Aggregate;
  format?: "table" | "json" | "csv";
  chart?: string;
  failOnAnomaly?: boolean;
}

export type DetectContext = DetectOptions & { onNote: (note: string) => void };

/** The same for a flag and for the field of an API request body. */
export const NUMBER_RULES = {
  window: rule("a whole number, at least 12", (n) => Number.isSafeInteger(n) && n >= 12),
  memory: rule("a whole number of points, or 0 for none", (n) => Number.isSafeInteger(n) && n >= 0 && n <= 1e6),
  settleAfter: rule("a whole number of points, at least 1", (n) => Number.isSafeInteger(n) && n >= 1),
  minChange: rule("a number, 0 or more", (n) => n >= 0 && n <= 1e100),
  sensitivity: rule("a number from 0 to 99", (n) => n >= 0 && n <= 100),
  maxAnomalyRatio: rule("a number above 0 and at most 0.49", (n) => n > 0 && n <= 0.49),
  period: rule("a whole number of points, or 0 for no season", (n) => Number.isSafeInteger(n) && n >= 0),
  customInterval: rule("a whole number above 0", (n) => Number.isSafeInteger(n) && n > 0),
  imputeFixedValue: rule("a number within ±1e100", (n) => Math.abs(n) <= 1e100),
};

export type NumberSetting = keyof typeof NUMBER_RULES;

/** A number in decimal notation, or `NaN`. `Number` alone would take `0x10` for 16, and nothing for 0. */
export function decimalNumber(text: string): number {
  return /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i.test(text) ? Number(text) : NaN;
}

function rule(wanted: string, accepts: (n: number) => boolean): { wanted: string; accepts: typeof accepts } {
  return { wanted, accepts };
}
