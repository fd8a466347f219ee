import { cautionAt, plainWidth } from "./sensitivity.js";
import { verdictFor, type Verdict } from "./verdict.js";

export type Direction = "up" | "down" | "both";

export interface MonitorRules {
  sensitivity: number;
  /** The side on which a point can be an anomaly. The band is the same for all three. Default `both`. */
  direction?: Direction;
  /** The values count events, so the band is at least as wide as chance alone makes a count vary. */
  isCount?: boolean;
  /** The least deviation from the expected value that matters. */
  minChange?: number;
}

/** The lowest rate of events a bucket that a count is assumed to have. */
const LEAST_RATE = 0.25;

/** Adds what a monitor knows and a detector does not. It can clear an anomaly, and never makes one. */
export function applyMonitorRules(value: number, verdict: Verdict, rules: MonitorRules): Verdict {
  const ruled = rules.isCount ? allowCountingNoise(value, verdict, rules.sensitivity) : verdict;
  const unwanted = value > ruled.expectedValue ? "down" : "up";
  return ruled.isAnomaly && rules.direction === unwanted ? { ...ruled, isAnomaly: false, severity: 0 } : ruled;
}

function allowCountingNoise(value: number, verdict: Verdict, sensitivity: number): Verdict {
  const { expectedValue } = verdict;
  const width = plainWidth(cautionAt(sensitivity));
  // A window of zeros does not show that the rate is zero, only that it is low.
  const sigma = Math.sqrt(Math.max(LEAST_RATE, expectedValue));
  // Poisson counts lean upward; this is the first Cornish–Fisher term for that.
  const skew = (width ** 2 - 1) / 6;
  const widened = verdictFor(value, {
    expectedValue,
    upperMargin: Math.max(verdict.upperMargin, width * sigma + skew),
    lowerMargin: Math.max(verdict.lowerMargin, chanceFall(expectedValue, width)),
  });
  return verdict.isAnomaly ? widened : { ...widened, isAnomaly: false, severity: 0 };
}

/** How far below its mean a Poisson count falls about as rarely as normal noise falls `width` deviations. */
function chanceFall(mean: number, width: number): number {
  // A count of zero has the chance exp(−mean), so under this mean even zero is no surprise.
  if (mean <= width ** 2 / 2) return Math.max(0, mean);
  return width * Math.sqrt(mean) - width ** 2 / 4;
}
