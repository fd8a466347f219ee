import { allowCountingNoise, allowMinChange, stopAtZero, widen, type MonitorRules } from "./apply-monitor-rules.js";
import type { Event } from "./event.js";
import { LEAP_MARGIN, type Forecast } from "./model/forecaster.js";
import type { Model } from "./model/model.js";
import type { Band } from "./verdict.js";

/** Poisson counts have a spread of about 2 standard deviations. */
const CHANCE_SPREADS = 3;

/** The band that the noise alone gives. `width` is 1 at sensitivity 95, and no margin shrinks as it grows. */
export function noiseBand({ noise, forecaster }: Model, forecast: Forecast, width: number, rules: MonitorRules): Band {
  const { expected, leapMargin } = forecast;
  const doubt = forecast.doubt * forecast.fewEvents;
  // A dip that was too gentle to flag has pulled the forecast down, and coming back from it is no anomaly.
  const recovery = forecast.usual - expected + noise.plain.bulk + noise.least(expected);
  // Nor is coming down from a scheduled peak, which the poorer forecasts remember for a few points.
  const low = Math.min(expected, forecast.best);
  const lull = rules.isCount ? countingLull(expected, forecaster.level.usual, noise.plain.size) : 1;
  const band = {
    expectedValue: expected,
    upperMargin: Math.max(leapMargin, recovery, noise.upperMargin(expected, lull * doubt, width)),
    lowerMargin: Math.max(leapMargin, expected - low + noise.lowerMargin(low, doubt, forecast.isSigned, width)),
  };
  if (rules.isCount) allowCountingNoise(band, width);
  return band;
}

/** A count that varies about as much as chance makes it, and no more, varies less when it is low, as at night. */
function countingLull(expected: number, level: number, spread: number): number {
  const isChance = spread < CHANCE_SPREADS * Math.sqrt(level);
  return isChance && expected < level ? Math.sqrt((Math.max(0, expected) + 1) / (level + 1)) : 1;
}

/** The whole band: the noise, what is on a schedule, and the event that is `held`, if any. */
export function drawBand(model: Model, forecast: Forecast, width: number, rules: MonitorRules, held?: Event): Band {
  const band = noiseBand(model, forecast, width, rules);
  const { habit, isSigned } = forecast;
  if (habit) allowHabit(band, habit.usual, model.forecaster.level.usual, habit.isKeptHabit);
  if (held && (!habit || habit.isKeptHabit)) {
    held.hold(band, model.noise.plain.bulk, isSigned);
    const least = model.noise.least(band.expectedValue);
    widen(band, least, least);
  }
  if (rules.minChange) allowMinChange(band, rules.minChange);
  if (!isSigned) stopAtZero(band);
  return band;
}

/** Two surprises may be chance, so a third is allowed and not yet expected. */
function allowHabit(band: Band, usual: number, level: number, isExpected: boolean): void {
  const leapMargin = LEAP_MARGIN * Math.max(Math.abs(usual - band.expectedValue), Math.abs(usual - level));
  const highest = usual + Math.max(band.upperMargin, leapMargin);
  const lowest = usual - Math.max(band.lowerMargin, leapMargin);
  if (isExpected) band.expectedValue = usual;
  widen(band, highest - band.expectedValue, band.expectedValue - lowest);
}
