import {
  createJudge,
  DEFAULT_SETTLE_AFTER,
  defaultMemory,
  type JudgeOptions,
} from "../../../shared/detection/judge.js";
import type { Series } from "./read-labelled-series.js";

/** Flags each row of a series by the rows before it. */
export type Detector = (series: Series) => boolean[];

export const WINDOW = 72;

export function defaultOptions({ stepMs, timeZone }: Pick<Series, "stepMs" | "timeZone">): JudgeOptions {
  return {
    stepMs,
    timeZone,
    window: WINDOW,
    memory: defaultMemory(stepMs),
    sensitivity: 95,
    maxAnomalyRatio: 0.25,
    settleAfter: DEFAULT_SETTLE_AFTER,
    flagsStuck: true,
  };
}

/** A default monitor, but for the `changes`. */
export function monitor(changes: Partial<JudgeOptions> = {}): Detector {
  return (series) => {
    const judge = createJudge({ ...defaultOptions(series), ...changes });
    return series.values.map((value, row) => judge.next(series.times[row], value)?.isAnomaly ?? false);
  };
}

/** Flags a value more than five population standard deviations from the mean of the 71 before it. */
export const fiveSigma: Detector = ({ values }) =>
  values.map((value, row) => {
    if (row < WINDOW - 1) return false;
    const history = values.slice(row - WINDOW + 1, row);
    const mean = history.reduce((sum, each) => sum + each, 0) / history.length;
    const variance = history.reduce((sum, each) => sum + (each - mean) ** 2, 0) / history.length;
    return Math.abs(value - mean) > 5 * Math.sqrt(variance);
  });
