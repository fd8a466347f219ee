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

/** How far a value lies outside a band; zero or less inside it. */
export function excess(value: number, { expectedValue, upperMargin, lowerMargin }: Band): number {
  return Math.max(value - (expectedValue + upperMargin), expectedValue - lowerMargin - value);
}

export function verdictFor(value: number, band: Band): Verdict {
  const { expectedValue, upperMargin, lowerMargin } = band;
  const outside = excess(value, band);
  if (!(outside > 0)) return { expectedValue, upperMargin, lowerMargin, isAnomaly: false, severity: 0 };
  // A fall has only as far as zero to go, however wide the band. To a tenth, it has severity 0.8.
  const collapse = expectedValue > 0 && lowerMargin <= expectedValue ? 1 - (2 * value) / expectedValue : 0;
  const severity = Math.min(1, Math.max(outside / Math.abs(value - expectedValue), collapse));
  return { expectedValue, upperMargin, lowerMargin, isAnomaly: true, severity };
}
