import { TUNING } from "../tuning.js";
import type { Course } from "./course.js";
import { periodCycle, type Cycle } from "./cycles.js";
import { Level } from "./level.js";
import type { Memory } from "./memory.js";
import { Rhythm } from "./rhythm.js";

/** What a forecaster says of one bucket. It fills in the same object each time. */
export class Forecast {
  expected = NaN;
  /** The single forecast that has done best. */
  best = NaN;
  /** What is usual at this time, whatever the last few points did. */
  usual = NaN;
  /** Where the last few points lie, against that. */
  offset = NaN;
  /** The same without its sign, so that courses which err on opposite sides do not cancel. */
  distance = NaN;
  /** How many times the usual error to expect: more after a gap. */
  doubt = NaN;
  /** The same for a value that comes from fewer events than usual. It says nothing of the next value. */
  fewEvents = 1;
  /** The least margin for a forecast that leaps from the level, as it does for a nightly job. */
  leapMargin = NaN;
  isSigned = false;
  /** The rhythm by which a surprise is due now. */
  habit: Rhythm | undefined;
}

/** A leap is kept when the value is nearer to it than to the level. The excess keeps whole numbers from tying. */
export const LEAP_MARGIN = 0.500_001;
/** A rhythm takes part after this many tries. */
const LEAST_TRIES = 12;
/** Squared errors under this are rounding. */
const NO_ERROR = 1e-20;
/** The weight of the best forecast, but for rounding. */
const BEST = 1 - 1e-9;
/** A rhythm with this many times the squared error of another is a poor one. */
const POOR = 4;

/** Blends the forecasts of the level and of each rhythm, by how well each has done of late (Bates and Granger, 1969). */
export class Forecaster {
  /** The season that is not the calendar's, or 0. */
  period = 0;
  /** The last slot followed. Those since are a gap, or an event. */
  slot = -1;
  /** The mean errors of `expected` and of `usual`. Their ratio tells how long an offset lasts. */
  nearError = 0;
  farError = 0;
  /** The sign of the last error, and the mean product of neighbouring signs: 1 on a trend, 0 in noise. */
  lastSign = 0;
  streak = 0;
  level = new Level();
  rhythms: Rhythm[];
  readonly #forecast = new Forecast();
  #unit = 0;
  readonly #calendarCycles: number;
  readonly #window: number;
  readonly #span: number;

  constructor(cycles: readonly Cycle[], window: number, reach: number) {
    this.rhythms = [];
    for (const cycle of cycles) this.rhythms.push(new Rhythm(cycle));
    this.#calendarCycles = cycles.length;
    this.#window = window;
    this.#span = Math.min(reach, TUNING.skillSpan);
  }

  /** Follows this season too, in place of any earlier one that is not the calendar's. */
  usePeriod(period: number): void {
    if (period < 2 || this.rhythms.some(({ cycle }) => cycle.length === period)) return;
    this.period = period;
    this.reshape();
  }

  reshape(): void {
    if (this.period > 0) this.rhythms[this.#calendarCycles] = new Rhythm(periodCycle(this.period));
  }

  /** Buckets from `before` on belong to the present event, and are no precedent for it. */
  forecast(memory: Memory, slot: number, before = slot): Forecast {
    const { level } = this;
    const forecast = this.#forecast;
    this.#unit = memory.unit;
    forecast.habit = undefined;
    forecast.fewEvents = 1;
    let best = level.leastError;
    for (const rhythm of this.rhythms) {
      rhythm.forecast(memory, slot, before, level.usual);
      if (rhythm.isHabit) forecast.habit ??= rhythm;
      if (!takesPart(rhythm)) continue;
      best = Math.min(best, Number.isNaN(rhythm.latest) ? rhythm.usualError : rhythm.leastError);
    }
    this.#blend(best);
    forecast.doubt = 1;
    if (slot - this.slot > 1) this.#bridge(slot - this.slot);
    forecast.isSigned = memory.isSigned(slot);
    // What rounding leaves of a zero is a zero, in any unit.
    if (!forecast.isSigned && forecast.expected < 1e-12 * this.#unit) forecast.expected = 0;
    const leap = Math.min(Math.abs(forecast.expected - level.latest), Math.abs(forecast.expected - level.usual));
    forecast.leapMargin = LEAP_MARGIN * leap;
    return forecast;
  }

  #blend(best: number): void {
    // Sums of distances from one forecast keep a constant series exact.
    const origin = this.level.latest;
    let moved = 0;
    let movedWeight = 0;
    let usual = 0;
    let offset = 0;
    let distance = 0;
    let usualWeight = 0;
    for (let index = -1; index < this.rhythms.length; index++) {
      const course: Course = index < 0 ? this.level : this.rhythms[index]!;
      if (index >= 0 && !takesPart(this.rhythms[index]!)) continue;
      const weight = weigh(course.usualError, best);
      usual += weight * (course.usual - origin);
      usualWeight += weight;
      if (weight > BEST) this.#forecast.best = course.usual;
      if (Number.isNaN(course.latest)) continue;
      offset += weight * (course.smoothed - course.usual);
      distance += weight * Math.abs(course.smoothed - course.usual);
      const latest = weigh(course.latestError, best);
      const smoothed = weigh(course.smoothedError, best);
      moved += latest * (course.latest - origin) + smoothed * (course.smoothed - origin);
      movedWeight += latest + smoothed;
      if (Math.max(latest, smoothed) > BEST) this.#forecast.best = smoothed > BEST ? course.smoothed : course.latest;
    }
    this.#forecast.expected = origin + (moved + usual) / (movedWeight + usualWeight);
    this.#forecast.usual = origin + usual / usualWeight;
    this.#forecast.offset = offset / usualWeight;
    this.#forecast.distance = distance / usualWeight;
  }

  /** Across a gap the offset fades and the doubt grows, as in a first-order autoregression. */
  #bridge(steps: number): void {
    const forecast = this.#forecast;
    const persistence =
      this.farError > 1e-9 * this.#unit ? Math.max(0, 1 - (this.nearError / this.farError) ** 2 / 2) : 0;
    forecast.expected = forecast.usual + forecast.offset * persistence ** (steps - 1);
    forecast.best = forecast.expected;
    const kept = persistence ** 2;
    const variance = kept < 1 - 1e-9 ? (1 - kept ** steps) / (1 - kept) : steps;
    // Errors that keep their sign add up, where others cancel.
    forecast.doubt = variance ** ((1 + Math.max(0, this.streak)) / 2);
  }

  /** Learns from the value of the bucket last forecast, as the methods below do too. */
  learn(slot: number, value: number): void {
    const { expected, usual, doubt } = this.#forecast;
    this.score(slot, value);
    const gain = 1 / Math.min(this.level.tries, this.#span);
    this.nearError += gain * (Math.abs(value - expected) / doubt - this.nearError);
    this.farError += gain * (Math.abs(value - usual) - this.farError);
    const sign = Math.abs(value - expected) > 1e-9 * (Math.abs(value) + this.#unit) ? Math.sign(value - expected) : 0;
    this.streak += gain * (sign * this.lastSign - this.streak);
    this.lastSign = sign;
    this.follow(slot, value, 1 - 1 / doubt);
  }

  /**
   * A surprise that came on schedule moves no level. It wins its rhythm the weight to forecast the next one, unless
   * that rhythm is poor at other times, as the month is in a series with weekends.
   */
  learnHabit(slot: number, value: number, habit: Rhythm): void {
    const isPoor = (rival: Rhythm): boolean =>
      rival.tries >= LEAST_TRIES && habit.leastError > POOR * rival.leastError + NO_ERROR;
    if (!this.rhythms.some(isPoor)) this.score(slot, value);
    habit.follow(habit.usual, 0);
    this.slot = slot;
  }

  /**
   * Once for each rhythm, when it has been tried for a whole cycle: the share of the error that it leaves, and the
   * points since it took part. The errors before those were made for want of it, and overstate the noise.
   */
  proof(): { share: number; usualShare: number; points: number } | undefined {
    let bestUsual = this.level.usualError;
    let best = this.level.leastError;
    for (const rhythm of this.rhythms) {
      if (!rhythm.isProved && rhythm.tries >= Math.max(2 * LEAST_TRIES, rhythm.cycle.length)) {
        rhythm.isProved = true;
        const share = Math.sqrt((rhythm.leastError + NO_ERROR) / (best + NO_ERROR));
        const usualShare = Math.sqrt((rhythm.usualError + NO_ERROR) / (bestUsual + NO_ERROR));
        return { share: Math.min(1, share), usualShare: Math.min(1, usualShare), points: rhythm.tries - LEAST_TRIES };
      }
      if (!rhythm.isProved) continue;
      best = Math.min(best, rhythm.leastError);
      bestUsual = Math.min(bestUsual, rhythm.usualError);
    }
    return undefined;
  }

  score(slot: number, value: number): void {
    const unit = this.#unit || 1;
    const isAfterGap = slot - this.slot > 1;
    this.level.score(value, unit, this.#span, isAfterGap);
    let best = this.level.leastError;
    for (const rhythm of this.rhythms) {
      if (Number.isNaN(rhythm.latest)) continue;
      if (rhythm.tries === 0) rhythm.enter(best);
      rhythm.score(value, unit, this.#span, isAfterGap);
      best = Math.min(best, rhythm.leastError);
    }
  }

  follow(slot: number, value: number, leastGain: number): void {
    this.level.follow(value, leastGain, this.#window);
    for (const rhythm of this.rhythms) rhythm.follow(value, leastGain);
    this.slot = slot;
  }

  /** Takes the value in memory at `slot` as a new level. The rhythms keep their shapes. */
  moveTo(memory: Memory, slot: number): void {
    const value = memory.valueAt(slot);
    this.level.usual = value;
    this.level.followed = 0;
    for (const rhythm of this.rhythms) rhythm.forecast(memory, slot, slot, value);
    this.follow(slot, value, 1);
  }
}

/** A habit that has not been kept yet may be chance. */
function takesPart(rhythm: Rhythm): boolean {
  return rhythm.tries >= LEAST_TRIES && !Number.isNaN(rhythm.usual) && rhythm.isHabit === rhythm.isKeptHabit;
}

function weigh(error: number, best: number): number {
  return (best + NO_ERROR) / (error + NO_ERROR);
}
