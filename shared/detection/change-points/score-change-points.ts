import { findPeriod } from "../period/find-period.js";
import { removeSeason, seasonalProfile } from "./seasonal-profile.js";
import { normalise } from "../normalise.js";
import { differences } from "../statistics/differences.js";
import { withoutGaps } from "../statistics/gaps.js";
import { absoluteQuantile, median, robustSigma } from "../statistics/quantile.js";
import { lineFits } from "./line-fits.js";
import { segment } from "./segment.js";

/** A cut must save this many noise variances, times log n. Schwarz's criterion asks for 3, and lets noise through. */
const PENALTY = 5;
/** Values this many standard deviations from the median around them are spikes, not changes. */
const SPIKE = 4;
/** The median that spikes are measured from looks at most this far either way. */
const LONGEST_SPIKE = 72;
/** The least noise, as a share of the series' range: running sums cannot tell smaller errors from rounding. */
const LEAST_NOISE = 1e-3;
const FEW_STEPS = 40;

/**
 * Scores each step from 0 to 1 as the start of a new level or trend that lasts `shortest` points. The score is the
 * share of the evidence beyond what chance gives, and is 0 everywhere but at the cuts.
 */
export function scoreChangePoints(
  series: readonly (number | null)[],
  options: { stepMs?: number; period?: number },
  shortest: number,
): { period: number; scores: Float64Array } {
  const values = normalise(series);
  const period = options.period ?? findPeriod(values, options.stepMs);
  const times = [...series.keys()].filter((time) => series[time] !== null);
  const trend = withoutGaps(removeSeason(values, seasonalProfile(values, period)));
  const sigma = stepSigma(differences(trend, 1)) / Math.SQRT2;
  const calm = withoutSpikes(trend, Math.min(shortest - 1, LONGEST_SPIKE), SPIKE * sigma);
  const range = calm.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-6);

  const lineError = lineFits(times, calm);
  const penalty = PENALTY * Math.log(calm.length);
  const leastGain = penalty * Math.max(sigma, LEAST_NOISE * range) ** 2;
  // Noise that wanders leaves more error around the lines than its steps suggest, and cuts it by chance.
  const bounds = [0, ...segment(lineError, calm.length, shortest, leastGain).map((cut) => cut.at), calm.length];
  const error = bounds.slice(1).reduce((sum, to, index) => sum + lineError(bounds[index]!, to), 0);
  const variance = error / Math.max(1, calm.length - 2 * (bounds.length - 1));
  const chanceGain = Math.max(leastGain, penalty * longRunVariance(variance, sigma ** 2));

  const scores = new Float64Array(series.length);
  for (const { at, gain } of segment(lineError, calm.length, shortest, chanceGain)) {
    scores[times[at]!] = 1 - chanceGain / gain;
  }
  return { period, scores };
}

/** The noise of a series' steps. A short series' high quantile may be a spike, so there the median has a say. */
function stepSigma(steps: Float64Array): number {
  const centre = median(steps);
  const sigma = absoluteQuantile(steps, 0.8, centre) / 1.28;
  return steps.length > FEW_STEPS ? sigma : Math.min(sigma, 2 * robustSigma(steps, centre) || Infinity);
}

/** Hampel's filter, which keeps a step's edge. The result is centred on its median. */
function withoutSpikes(values: Float64Array, longest: number, tolerance: number): Float64Array {
  const centre = median(values);
  const last = values.length - 1;
  return values.map((value, index) => {
    // A one-sided window would bend a trend, so it shrinks towards the ends, where Tukey's end-point rule takes over.
    const reach = Math.min(longest, index, last - index);
    const [next, afterNext] = index === 0 ? [values[1]!, values[2]!] : [values[last - 1]!, values[last - 2]!];
    const around =
      reach > 0
        ? values.subarray(index - reach, index + reach + 1)
        : Float64Array.of(value, next, 3 * next - 2 * afterNext);
    const usual = median(around);
    return (Math.abs(value - usual) > tolerance ? usual : value) - centre;
  });
}

/** For first-order autoregressive noise, the variance that governs means; `stepVariance` is half that of its steps. */
function longRunVariance(variance: number, stepVariance: number): number {
  const correlation = Math.max(0, Math.min(0.8, 1 - stepVariance / variance || 0));
  return (variance * (1 + correlation)) / (1 - correlation);
}
