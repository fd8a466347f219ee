import { GRANULARITIES, IMPUTE_MODES } from "../../shared/detection/api/bodies.js";
import type { Imputation } from "../../shared/detection/api/fill-gaps.js";
import { stepOf, type Step } from "../../shared/detection/api/step.js";
import { DEFAULT_SETTLE_AFTER } from "../../shared/detection/judge.js";
import type { Table } from "../files/table.js";
import { quoted } from "../output/terminal-text.js";
import { decimalNumber, NUMBER_RULES, type DetectOptions, type NumberSetting } from "./options.js";

export interface Settings {
  mode: "entire" | "last";
  step?: Step;
  sensitivity: number;
  maxAnomalyRatio: number;
  settleAfter: number;
  period?: number;
  imputation?: Imputation;
}

/** A flag goes first, then the field of an API request body, then the default of a monitor. */
export function settingsFor(table: Table, flags: DetectOptions): Settings {
  const body = Array.isArray(table.settings?.series) ? table.settings : {};
  const refuse = (field: string, wanted: string): never => {
    const found = body[field] === undefined ? "missing" : quoted(JSON.stringify(body[field]).replace(/^"|"$/g, ""));
    throw new Error(`${table.name}: ${field} is ${found}, but must be ${wanted}.`);
  };
  const number = (field: NumberSetting): number | undefined => {
    const value = body[field];
    if (value == null) return undefined;
    const parsed = typeof value === "string" ? decimalNumber(value) : value;
    const { accepts, wanted } = NUMBER_RULES[field];
    return typeof parsed === "number" && accepts(parsed) ? parsed : refuse(field, wanted);
  };
  const choice = <Choice extends string>(field: string, choices: readonly Choice[]): Choice | undefined => {
    const value = body[field];
    if (value == null) return undefined;
    const written = typeof value === "string" ? value.trim().toLowerCase() : "";
    return choices.find((known) => known.toLowerCase() === written) ?? refuse(field, `one of ${choices.join(", ")}`);
  };

  // A request is judged as the API would judge it, where an event that fills a third of it is no exception.
  const requestPoints = Array.isArray(body.series) && flags.mode !== "last" ? body.series.length : Infinity;
  const mode = choice("imputeMode", IMPUTE_MODES);
  return {
    mode: flags.mode ?? "entire",
    step: flags.granularity ?? stepOf(choice("granularity", GRANULARITIES) ?? "none", number("customInterval") ?? 1),
    sensitivity: flags.sensitivity ?? number("sensitivity") ?? 95,
    maxAnomalyRatio: flags.maxAnomalyRatio ?? number("maxAnomalyRatio") ?? 0.25,
    settleAfter: flags.settleAfter ?? Math.min(DEFAULT_SETTLE_AFTER, Math.floor(requestPoints / 3)),
    period: flags.period ?? number("period"),
    imputation:
      mode === "fixed"
        ? {
            mode,
            value: number("imputeFixedValue") ?? refuse("imputeFixedValue", 'a number when imputeMode is "fixed"'),
          }
        : mode && { mode },
  };
}
