import { Reporter } from "../reporter.js";
import type { DetectionRequest, Granularity, LastResponse } from "./bodies.js";
import { optionsFor, timeAt } from "./options-for.js";
import { readDetectionRequest } from "./read-request.js";

/** The service's advice for a series without a period. */
const SUGGESTED_WINDOWS: Record<Granularity, number> = {
  yearly: 13,
  monthly: 13,
  weekly: 13,
  daily: 29,
  hourly: 169,
  minutely: 1441,
  secondly: 1441,
  microsecond: 1001,
  none: 1441,
};

/**
 * Judges the last point of a series by the points before it.
 *
 * @throws DetectionError when the request is not valid.
 * @example detectLast({ series, granularity: "hourly", sensitivity: 95 }).isAnomaly
 */
export function detectLast(request: DetectionRequest): LastResponse {
  const input = readDetectionRequest(request);
  const { values, start, granularity } = input.series;
  const last = values.length - 1;
  const reporter = new Reporter(optionsFor(input));
  // The last value has no say in its own band, so none in the period either.
  const period = reporter.tracker.survey(values.with(last, null), start, 1);
  for (let slot = 0; slot < last; slot++) reporter.next(timeAt(input.series, slot), values[slot]!, undefined, false);
  const verdict = reporter.next(timeAt(input.series, last), values[last]!)!;
  const isAbove = values.at(-1)! > verdict.expectedValue;
  return {
    period,
    suggestedWindow: period > 0 ? 4 * period + 1 : SUGGESTED_WINDOWS[granularity],
    expectedValue: verdict.expectedValue,
    upperMargin: verdict.upperMargin,
    lowerMargin: verdict.lowerMargin,
    isAnomaly: verdict.isAnomaly,
    isNegativeAnomaly: verdict.isAnomaly && !isAbove,
    isPositiveAnomaly: verdict.isAnomaly && isAbove,
    severity: verdict.severity,
  };
}
