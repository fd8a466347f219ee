import { GRANULARITIES, IMPUTE_MODES, type Granularity } from "./bodies.js";
import { DetectionError, quote, type DetectionErrorCode } from "./detection-error.js";
import { fillGaps, type Grid, type Imputation } from "./fill-gaps.js";
import { MAX_MAGNITUDE, readSeries } from "./read-series.js";
import { stepOf } from "./step.js";

type Body = Record<string, unknown>;

export interface SeriesInput extends Grid {
  start: number;
  granularity: Granularity;
  stepMs: number | undefined;
  period: number | undefined;
}

export interface DetectionInput {
  series: SeriesInput;
  sensitivity: number;
  maxAnomalyRatio: number;
}

export interface ChangePointInput {
  series: SeriesInput;
  stableTrendWindow: number;
  threshold: number;
}

interface NumberRule {
  code: DetectionErrorCode;
  wanted: string;
  accepts: (value: number) => boolean;
}

const NUMBER_RULES = {
  customInterval: {
    code: "InvalidCustomInterval",
    wanted: "a whole number above 0",
    accepts: (value) => Number.isSafeInteger(value) && value > 0,
  },
  period: {
    code: "InvalidPeriod",
    wanted: "a whole number of steps, or 0 for no season",
    accepts: (value) => Number.isInteger(value) && value >= 0,
  },
  maxAnomalyRatio: {
    code: "InvalidModelArgument",
    wanted: "a number above 0 and at most 0.49",
    accepts: (value) => value > 0 && value <= 0.49,
  },
  // The service documented 99 as the highest, and took 100.
  sensitivity: {
    code: "InvalidModelArgument",
    wanted: "a number from 0 to 99",
    accepts: (value) => value >= 0 && value <= 100,
  },
  imputeFixedValue: {
    code: "InvalidImputeFixedValue",
    wanted: "a number within ±1e100",
    accepts: (value) => Math.abs(value) <= MAX_MAGNITUDE,
  },
  stableTrendWindow: {
    code: "InvalidModelArgument",
    wanted: "a whole number, at least 3",
    accepts: (value) => Number.isInteger(value) && value >= 3,
  },
  threshold: {
    code: "InvalidModelArgument",
    wanted: "a number from 0 to 1",
    accepts: (value) => value >= 0 && value <= 1,
  },
} satisfies Record<string, NumberRule>;

const STABLE_TREND_WINDOWS: Partial<Record<Granularity, number>> = {
  hourly: 24,
  minutely: 72,
  secondly: 72,
  microsecond: 72,
};

/** Validates the body of a `last` or `entire` request and fills in its defaults. */
export function readDetectionRequest(request: unknown): DetectionInput {
  const body = readBody(request);
  return {
    series: readSeriesInput(body, readImputation(body)),
    sensitivity: readNumber(body, "sensitivity") ?? 99,
    maxAnomalyRatio: readNumber(body, "maxAnomalyRatio") ?? 0.25,
  };
}

/** Validates the body of a `changepoint` request and fills in its defaults. */
export function readChangePointRequest(request: unknown): ChangePointInput {
  const body = readBody(request);
  if (body.series != null && body.granularity == null) {
    throw new DetectionError("RequiredGranularity", `granularity is missing. Send one of ${GRANULARITIES.join(", ")}.`);
  }
  const series = readSeriesInput(body, { mode: "auto" });
  const points = series.slots.length;
  const longest = Math.ceil(points / 2) - 1;
  const stableTrendWindow =
    readNumber(body, "stableTrendWindow") ?? Math.min(STABLE_TREND_WINDOWS[series.granularity] ?? 5, longest);
  if (stableTrendWindow > longest) {
    throw new DetectionError(
      "InvalidModelArgument",
      `stableTrendWindow is ${stableTrendWindow}, but must be under half of the ${points} points: at most ${longest}.`,
    );
  }
  return { series, stableTrendWindow, threshold: readNumber(body, "threshold") ?? 0.9 };
}

function readBody(request: unknown): Body {
  if (typeof request === "object" && request !== null && !Array.isArray(request)) return request as Body;
  throw new DetectionError(
    "InvalidJsonFormat",
    `The request is ${quote(request)}, but must be an object with a series.`,
  );
}

function readSeriesInput(body: Body, imputation: Imputation): SeriesInput {
  const granularity = readChoice(body, "granularity", GRANULARITIES, "InvalidGranularity") ?? "none";
  const step = stepOf(granularity, readNumber(body, "customInterval") ?? 1);
  const period = readNumber(body, "period");
  const series = readSeries(body.series, step);
  const span = series.slots.at(-1)! + 1;
  if (period !== undefined && span < 2 * period + 1) {
    throw new DetectionError(
      "InvalidModelArgument",
      `period is ${period}, so the series must span ${2 * period + 1} steps, but it spans ${span}. ` +
        "Send more points, or leave period out.",
    );
  }
  const { values, slots } = fillGaps(series, imputation, period);
  return { values, slots, start: series.start ?? 0, granularity, stepMs: step?.ms, period };
}

function readImputation(body: Body): Imputation {
  const mode = readChoice(body, "imputeMode", IMPUTE_MODES, "InvalidImputeMode") ?? "auto";
  const value = readNumber(body, "imputeFixedValue");
  if (mode !== "fixed") return { mode };
  if (value !== undefined) return { mode, value };
  throw new DetectionError("InvalidImputeFixedValue", 'imputeFixedValue is missing, but imputeMode "fixed" needs it.');
}

function readNumber(body: Body, field: keyof typeof NUMBER_RULES): number | undefined {
  const value = body[field];
  if (value == null) return undefined;
  const { code, wanted, accepts } = NUMBER_RULES[field];
  if (typeof value === "number" && accepts(value)) return value;
  throw new DetectionError(code, `${field} is ${quote(value)}, but must be ${wanted}.`);
}

function readChoice<Choice extends string>(
  body: Body,
  field: string,
  choices: readonly Choice[],
  code: DetectionErrorCode,
): Choice | undefined {
  const value = body[field];
  if (value == null) return undefined;
  const choice = choices.find((candidate) => candidate === value);
  if (choice) return choice;
  throw new DetectionError(code, `${field} is ${quote(value)}, but must be one of ${choices.join(", ")}.`);
}
