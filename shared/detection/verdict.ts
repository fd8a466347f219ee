/** What is normal for one point: from `expectedValue - lowerMargin` to `expectedValue + upperMargin`. */
export interface Band {
  expectedValue: number;
  upperMargin: number;
  lowerMargin: number;
}

export interface Verdict extends Band {
  isAnomaly: boolean;
  /** 0 for a normal point. For an anomaly, the share of its deviation that lies outside the band: up to 1. */
  severity: number;
  /** The value has frozen, which is an anomaly even inside the band. */
  reason?: "stuck";
  /** This is the first bucket that is normal only because a lasting event has reached `settleAfter`. */
  settled?: true;
}

/** A band under this share of the level is that of a constant series, and has no width to measure an anomaly by. */
const NO_WIDTH = 1e-8;
/** There, a change of this share of the level has severity 0.5. */
const CONSTANT_YARDSTICK = 0.1;

/** The one place that decides: a point is an anomaly exactly when it lies outside its band. */
export function verdictFor(value: number, { expectedValue, upperMargin, lowerMargin }: Band): Verdict {
  const excess = Math.max(value - (expectedValue + upperMargin), expectedValue - lowerMargin - value);
  const isAnomaly = excess > 0;
  const level = Math.abs(expectedValue);
  const yardstick = upperMargin + lowerMargin < NO_WIDTH * level ? CONSTANT_YARDSTICK * level : 0;
  const severity = isAnomaly ? Math.min(1, excess / (Math.abs(value - expectedValue) + yardstick)) : 0;
  return { expectedValue, upperMargin, lowerMargin, isAnomaly, severity };
}
