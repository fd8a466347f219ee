import { widthAt } from "./sensitivity.js";
import { verdictFor, type Band, type Verdict } from "./verdict.js";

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

/** Adds what a monitor knows to another detector's verdict. It can clear an anomaly, and never makes one. */
export function applyMonitorRules(value: number, verdict: Verdict, rules: MonitorRules): Verdict {
  if (!rules.isCount && !rules.minChange) return applyDirection(value, verdict, rules.direction);
  const band = { ...verdict };
  if (rules.isCount) allowCountingNoise(band, widthAt(rules.sensitivity));
  allowMinChange(band, rules.minChange);
  if (rules.isCount) stopAtZero(band);
  const widened = verdictFor(value, band);
  return verdict.isAnomaly ? applyDirection(value, widened, rules.direction) : cleared(widened);
}

export function applyDirection(value: number, verdict: Verdict, direction: Direction | undefined): Verdict {
  const unwanted = value > verdict.expectedValue ? "down" : "up";
  return verdict.isAnomaly && direction === unwanted ? cleared(verdict) : verdict;
}

function cleared(verdict: Verdict): Verdict {
  return { ...verdict, isAnomaly: false, severity: 0 };
}

/** A deviation of exactly `minChange` matters, so the band stops a hair short of it. */
export function allowMinChange(band: Band, minChange = 0): void {
  widen(band, minChange * (1 - 1e-9), minChange * (1 - 1e-9));
}

export function allowCountingNoise(band: Band, width: number): void {
  // 5 standard deviations at sensitivity 95, and about 3.4 at 99.
  const sigmas = 0.3 + 4.7 * width;
  // A window of zeros does not show that the rate is zero, only that it is low.
  const sigma = Math.sqrt(Math.max(LEAST_RATE, band.expectedValue));
  // Poisson counts lean upward; this is the first Cornish–Fisher term for that.
  const skew = (sigmas ** 2 - 1) / 6;
  widen(band, sigmas * sigma + skew, chanceFall(band.expectedValue, sigmas));
}

export function widen(band: Band, upperMargin: number, lowerMargin: number): void {
  band.upperMargin = Math.max(band.upperMargin, upperMargin);
  band.lowerMargin = Math.max(band.lowerMargin, lowerMargin);
}

export function stopAtZero(band: Band): void {
  band.lowerMargin = Math.min(band.lowerMargin, Math.max(0, band.expectedValue));
}

/** How far below its mean a Poisson count falls about as rarely as normal noise falls so many deviations. */
function chanceFall(mean: number, sigmas: number): number {
  // A count of zero has the chance exp(−mean), so under this mean even zero is no surprise.
  if (mean <= sigmas ** 2 / 2) return Math.max(0, mean);
  return sigmas * Math.sqrt(mean) - sigmas ** 2 / 4;
}
