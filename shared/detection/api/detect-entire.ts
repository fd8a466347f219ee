import { judgeEntire } from "../judge-entire.js";
import type { DetectionRequest, EntireResponse } from "./bodies.js";
import { optionsFor, timeAt } from "./options-for.js";
import { readDetectionRequest } from "./read-request.js";

/**
 * Judges every point of a series with hindsight: by the rhythms and the noise of all of it.
 *
 * @throws DetectionError when the request is not valid.
 * @example detectEntire({ series, granularity: "daily" }).isAnomaly // [false, false, true, …]
 */
export function detectEntire(request: DetectionRequest): EntireResponse {
  const input = readDetectionRequest(request);
  const { values, slots } = input.series;
  const times = values.map((_, slot) => timeAt(input.series, slot));
  const judged = judgeEntire(times, values, optionsFor(input), slots);
  const verdicts = slots.map((slot) => judged.verdicts[slot]!);
  const isAbove = verdicts.map((verdict, index) => values[slots[index]!]! > verdict.expectedValue);
  return {
    period: judged.period,
    expectedValues: verdicts.map((verdict) => verdict.expectedValue),
    upperMargins: verdicts.map((verdict) => verdict.upperMargin),
    lowerMargins: verdicts.map((verdict) => verdict.lowerMargin),
    isAnomaly: verdicts.map((verdict) => verdict.isAnomaly),
    isNegativeAnomaly: verdicts.map((verdict, index) => verdict.isAnomaly && !isAbove[index]),
    isPositiveAnomaly: verdicts.map((verdict, index) => verdict.isAnomaly && isAbove[index]!),
    severity: verdicts.map((verdict) => verdict.severity),
  };
}
