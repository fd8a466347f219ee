import type { Measurement } from "../aggregates/totals.js";
import { verdictFor, type Verdict } from "../detection/verdict.js";

/**
 * A sample lets one post stand for hundreds, and likes have so heavy a tail that no band covers that. So an estimate is
 * an anomaly only if it still is one without its most extreme post: the band widens by what that post adds.
 */
export function allowForSample(verdict: Verdict, { value, sway }: Measurement & { value: number }): Verdict {
  if (!sway || !verdict.isAnomaly || verdict.reason) return verdict;
  const { expectedValue, upperMargin, lowerMargin } = verdict;
  const deviation = Math.abs(value - expectedValue);
  const band =
    value > expectedValue
      ? { expectedValue, upperMargin: upperMargin + Math.min(sway.up, deviation), lowerMargin }
      : { expectedValue, upperMargin, lowerMargin: lowerMargin + Math.min(sway.down, deviation) };
  const widened = verdictFor(value, band);
  return widened.isAnomaly ? verdict : widened;
}
