import { detectEntire, detectLast, type DetectionRequest } from "../../shared/detection/index.js";
import { judgeEntire } from "../../shared/detection/judge-entire.js";
import { createJudge, type JudgeOptions } from "../../shared/detection/judge.js";
import type { Verdict } from "../../shared/detection/verdict.js";

export const HOUR_MS = 3_600_000;

/** Seeded noise (the Lehmer generator), so that every run sees the same series. */
export function noise(seed = 1) {
  let state = (seed * 7919 + 104_729) % 2_147_483_647;
  const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const poisson = (mean: number) => {
    let count = 0;
    for (let product = uniform(); product > Math.exp(-mean); product *= uniform()) count++;
    return count;
  };
  return { uniform, normal, poisson };
}

/** −1 at midnight, 1 at noon. */
export const daily = (hour: number) => -Math.cos((2 * Math.PI * hour) / 24);

export const generate = (length: number, at: (index: number) => number) =>
  Array.from({ length }, (_, index) => at(index));

export const indexesOf = (flags: readonly boolean[]) => flags.flatMap((flag, index) => (flag ? [index] : []));

/** An hourly request; a null leaves a gap. */
export function hourly(values: readonly (number | null)[], fields: Partial<DetectionRequest> = {}) {
  const series = values.flatMap((value, hour) =>
    value === null ? [] : [{ timestamp: new Date(Date.UTC(2024, 0, 1) + hour * HOUR_MS).toISOString(), value }],
  );
  return { series, ...fields, granularity: "hourly" as const };
}

export const last = (values: readonly (number | null)[], sensitivity: number) =>
  detectLast(hourly(values, { sensitivity }));

export const entireAnomalies = (values: readonly number[], sensitivity: number, maxAnomalyRatio?: number) =>
  indexesOf(detectEntire(hourly(values, { sensitivity, maxAnomalyRatio })).isAnomaly);

/** The indexes flagged when each value is judged as the last of a full window. */
export function slidingAnomalies(values: readonly number[], window: number, sensitivity: number) {
  return indexesOf(
    values.map((_, end) => end >= window - 1 && last(values.slice(end + 1 - window, end + 1), sensitivity).isAnomaly),
  );
}

/** A Monday. */
export const START = Date.UTC(2025, 0, 6);

/** The options of a default hourly monitor. */
export const MONITOR: JudgeOptions = {
  stepMs: HOUR_MS,
  window: 72,
  memory: 672,
  sensitivity: 95,
  maxAnomalyRatio: 0.25,
  settleAfter: 72,
  flagsStuck: true,
};

type Values = readonly (number | null)[];

const timesOf = (values: Values, options: Partial<JudgeOptions>, start: number) =>
  values.map((_, index) => start + index * ({ ...MONITOR, ...options }.stepMs ?? 1));

/** Each value's verdict, as a monitor gives it. */
export function fold(values: Values, options: Partial<JudgeOptions> = {}, start = START) {
  const judge = createJudge({ ...MONITOR, ...options });
  return timesOf(values, options, start).map((time, index) => judge.next(time, values[index]));
}

export const entire = (values: Values, options: Partial<JudgeOptions> = {}, start = START) =>
  judgeEntire(timesOf(values, options, start), values, { ...MONITOR, ...options });

export const flagged = (verdicts: readonly (Verdict | null | undefined)[]) =>
  indexesOf(verdicts.map((verdict) => verdict?.isAnomaly ?? false));

/** From `first` on, `length` whole numbers. */
export const span = (first: number, length: number) => generate(length, (index) => first + index);

/** The indexes that `last` and `entire` mode flag. */
export const MODES = {
  last: (values: Values, options?: Partial<JudgeOptions>, start?: number) => flagged(fold(values, options, start)),
  entire: (values: Values, options?: Partial<JudgeOptions>, start?: number) =>
    flagged(entire(values, options, start).verdicts),
};
