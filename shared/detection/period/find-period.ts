import { DAY_MS, MONTH_MS, WEEK_MS } from "../durations.js";
import { allocate, copyOf } from "../statistics/allocate.js";
import { differences } from "../statistics/differences.js";
import { bridgeGaps, countKnown } from "../statistics/gaps.js";
import { absoluteQuantile, median } from "../statistics/quantile.js";
import { variogram } from "../statistics/variogram.js";
import { largestShift, type Shift } from "./largest-shift.js";

/** The latest values searched: enough for weeks of minutes, and a bound on the cost. */
const LONGEST_SEARCH = 2 ** 18;
/** A lag of the calendar is expected, so it needs less evidence than the best of all other lags. */
const CALENDAR = { standardErrors: 2.5, mostLeft: 0.85 };
const OTHER = { standardErrors: 5, mostLeft: 0.6 };
/** A season seen fewer than four times, and not of the calendar, must repeat almost exactly. */
const MOST_LEFT_OF_FEW_CYCLES = 0.15;
/** A longer or less expected period wins only by leaving under this share of the other's variance. */
const CLEARLY_BETTER = 0.75;
/** A period that is no whole number of steps fits better at some multiple. A gain under this does not count. */
const NEGLIGIBLE = 0.002;
/**
 * Values are cut off at this many times the distance from the median that three in four stay within.
 * Those twice as far again are bursts, and are left out.
 */
const CLIP = 2;
/** A level that lasts no more points than this is no stair. */
const SHORTEST_STAIR = 5;

/**
 * The length of the season in steps, or 0. A season shows as a dip in the variogram: values one period apart differ
 * less than values between a half and one period apart (after the YIN pitch detector, de Cheveigné and Kawahara 2002).
 */
export function findPeriod(series: Float64Array, stepMs: number | undefined): number {
  const values = series.length > LONGEST_SEARCH ? series.subarray(-LONGEST_SEARCH) : series;
  const calendar = calendarLags(stepMs);
  const period = search(values, calendar);
  const shift = largestShift(values);
  if (!shift) return period;
  if (period > 0) return isStaircase(values, period, shift) ? 0 : period;
  // A level shift much larger than the season drowns it. Close the shift and look again.
  const levelled = copyOf(values);
  for (let index = shift.at; index < levelled.length; index++) levelled[index]! -= shift.rise;
  return search(levelled, calendar);
}

/** Like shifts at even distances look like a trend with a season, in which one step makes each period's whole rise. */
function isStaircase(values: Float64Array, period: number, shift: Shift): boolean {
  return period > SHORTEST_STAIR && Math.abs(median(differences(values, period)) / shift.rise - 1) < 0.5;
}

function search(values: Float64Array, calendar: readonly number[]): number {
  const centre = median(values);
  const clip = CLIP * absoluteQuantile(values, 0.75, centre);
  const period = clip > 0 ? searchClipped(values, centre, clip, calendar) : 0;
  if (period > 0) return period;
  // A season of short spikes, such as a nightly job, was cut off with the bursts. Look again, sparing what recurs.
  const recurring = secondPeak(values, centre);
  return recurring > 2 * clip ? searchClipped(values, centre, recurring, calendar) : 0;
}

function calendarLags(stepMs: number | undefined): number[] {
  if (stepMs === undefined) return [];
  const cycles = stepMs < WEEK_MS ? [3_600_000, DAY_MS, WEEK_MS] : [stepMs === WEEK_MS ? 52 * WEEK_MS : 12 * MONTH_MS];
  return cycles.map((cycle) => cycle / stepMs).filter((lag) => lag >= 2 && Number.isInteger(lag));
}

function secondPeak(values: Float64Array, centre: number): number {
  let first = 0;
  let second = 0;
  for (let index = 0; index < values.length; index++) {
    const distance = Math.abs(values[index]! - centre);
    if (!(distance > second)) continue;
    second = Math.min(first, distance);
    first = Math.max(first, distance);
  }
  return second;
}

function searchClipped(values: Float64Array, centre: number, clip: number, calendar: readonly number[]): number {
  const length = values.length;
  const clipped = allocate(length);
  for (let index = 0; index < length; index++) {
    const deviation = (values[index]! - centre) / clip;
    clipped[index] = Math.abs(deviation) > 2 ? NaN : Math.max(-1, Math.min(1, deviation));
  }
  const density = countKnown(clipped) / length;
  const maxLag = (length - 1) >> 1;
  const variances = variogram(bridgeGaps(clipped), maxLag + 1);
  const left = shareLeft(variances);
  const isSeason = (lag: number, needs: typeof OTHER): boolean =>
    lag <= maxLag &&
    left[lag]! < needs.mostLeft &&
    left[lag]! < Math.exp(-needs.standardErrors / Math.sqrt((length - lag) * density ** 2));

  let expected = 0;
  for (const lag of calendar) {
    if (isSeason(lag, CALENDAR) && (!expected || isClearlyBetter(variances, lag, expected))) expected = lag;
  }
  let other = 0;
  for (let lag = 2; lag <= maxLag; lag++) {
    if (variances[lag]! > variances[lag - 1]! || variances[lag]! > variances[lag + 1]!) continue;
    if (4 * lag > length && left[lag]! > MOST_LEFT_OF_FEW_CYCLES) continue;
    if (isSeason(lag, OTHER) && (!other || variances[lag]! < CLEARLY_BETTER * variances[other]! - NEGLIGIBLE))
      other = lag;
  }
  if (!other) return expected;
  other = refine(variances, other, maxLag);
  if (!expected) return other;
  if (expected % other === 0) return isClearlyBetter(variances, expected, other) ? expected : other;
  // Among many lags one is always better by luck.
  return variances[other]! + 1e-9 < CLEARLY_BETTER ** 2 * variances[expected]! ? other : expected;
}

/** For each lag, its variance as a share of the mean over the half period before it. */
function shareLeft(variances: Float64Array): Float64Array {
  const shares = allocate(variances.length);
  for (let lag = 2, sum = 0; lag < variances.length; lag++) {
    sum += variances[lag - 1]! - (lag % 2 === 1 ? variances[lag >> 1]! : 0);
    // Rounding leaves traces of variance in a straight line.
    shares[lag] = (variances[lag]! + 1e-9) / (Math.max(0, sum) / (lag >> 1) + 1e-9);
  }
  return shares;
}

function isClearlyBetter(variances: Float64Array, lag: number, rival: number): boolean {
  return variances[lag]! + 1e-9 < CLEARLY_BETTER * variances[rival]!;
}

/** A long period's dip is wide and noisy. Its multiples pin it down, since an error grows with each. */
function refine(variances: Float64Array, period: number, maxLag: number): number {
  const reach = Math.floor(period / 8);
  const longest = Math.min(maxLag, period + reach);
  const multiples = Math.floor(maxLag / longest);
  let best = { lag: period, sum: Infinity };
  for (let lag = period - reach; lag <= longest; lag++) {
    let sum = 0;
    for (let multiple = 1; multiple <= multiples; multiple++) sum += variances[multiple * lag]!;
    if (sum < best.sum) best = { lag, sum };
  }
  return best.lag;
}
