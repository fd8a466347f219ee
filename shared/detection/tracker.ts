import { LEAST_SURPRISE, RecentSurprises } from "./anomaly-ratio.js";
import { applyDirection, stopAtZero, widen } from "./apply-monitor-rules.js";
import { drawBand, noiseBand } from "./band.js";
import { DAY_MS } from "./durations.js";
import { Event } from "./event.js";
import { Former } from "./former.js";
import { calendarCycles } from "./model/cycles.js";
import type { Forecast } from "./model/forecaster.js";
import { Freeze } from "./model/freeze.js";
import { HABIT, Memory } from "./model/memory.js";
import { Model, type Shape } from "./model/model.js";
import { startOver, warmUp } from "./model/start.js";
import { DEFAULT_WINDOW, MIN_POINTS, type JudgeOptions } from "./options.js";
import { findSeason } from "./period/find-season.js";
import { widthAt } from "./sensitivity.js";
import { TUNING } from "./tuning.js";
import { excess, verdictFor, type Band, type Verdict } from "./verdict.js";

const STUCK_SEVERITY = 0.5;

/**
 * The fold behind every verdict. It sorts points into ordinary ones, which the model learns from, and events, which it
 * does not. That is always done at sensitivity 95; another sensitivity only widens or narrows the band that is shown.
 */
export class Tracker {
  isWarm = false;
  /** The last verdict was an anomaly. */
  isShown = false;
  /** An event has just settled, and no point has been normal since. */
  isSettling = false;
  /** The next normal verdict is the first since an anomaly that settled. */
  owesSettled = false;
  /** The last point's deviation in mean errors, or 0 if no sensitivity could flag it. */
  strength = 0;
  /** The slot at which to look for a period again. */
  nextSearch = 2 * MIN_POINTS;
  /** The usual number of events behind a value, as a logarithm. */
  logCount = NaN;
  memory: Memory;
  model: Model;
  former: Former;
  event = new Event();
  freeze: Freeze;
  recent: RecentSurprises;
  readonly #options: JudgeOptions;
  readonly #shape: Shape;
  readonly #width: number;
  /** All the series is at hand, and has been surveyed. */
  #isWhole = false;
  #isDrifting = false;

  constructor(options: JudgeOptions) {
    const { stepMs, window, period } = options;
    const reach = Math.max(window - 1, options.memory);
    const cycles = period === 0 ? [] : calendarCycles(stepMs, options.timeZone, reach);
    this.#options = options;
    this.#shape = { cycles, window, reach, day: stepMs ? DAY_MS / stepMs : 0 };
    this.#width = widthAt(options.sensitivity);
    this.memory = new Memory(reach, stepMs ?? 1);
    this.model = new Model(this.#shape);
    this.former = new Former(this.#shape);
    this.freeze = new Freeze(reach);
    this.recent = new RecentSurprises(window, options.maxAnomalyRatio);
    if (period) this.model.forecaster.usePeriod(period);
  }

  /** Finds the period once, in a series that is known whole and begins at `start`, instead of as the points come. */
  survey(values: readonly (number | null)[], start: number): number {
    this.#isWhole = true;
    return this.#options.period ?? this.#search(values, start);
  }

  /** Goes back to the first bucket, to judge the series again with what has been learnt. */
  rewind(): void {
    this.memory.rewind();
    this.event.length = 0;
    this.isShown = this.isSettling = this.owesSettled = false;
    this.former = new Former(this.#shape);
    this.freeze = new Freeze(this.#shape.reach);
    startOver(this.model, this.memory);
  }

  expect(time: number): Band | undefined {
    const slot = this.memory.slotAt(time);
    if (!this.isWarm || this.memory.knownBefore(slot) < MIN_POINTS - 1) return undefined;
    const forecast = this.#forecast(slot);
    const band = this.#shownBand(slot, forecast, this.#trackingBand(forecast));
    // A return to the former level would be normal too.
    const back = this.former.band(this.memory, slot, band.expectedValue);
    if (back) {
      const distance = back.expectedValue - band.expectedValue;
      widen(band, distance + back.upperMargin, back.lowerMargin - distance);
    }
    return band;
  }

  next(time: number, value: number | null, count?: number): Verdict | undefined {
    if (value === null) return undefined;
    const { memory } = this;
    const slot = memory.slotAt(time);
    memory.announce(time, slot, value);
    if (!this.isWarm) {
      memory.put(slot, value);
      this.#countEvents(count);
      this.isWarm = memory.known === MIN_POINTS - 1;
      if (this.isWarm) warmUp(this.model, memory);
      return undefined;
    }
    const verdict = this.#judge(slot, value, count);
    const isJudged = memory.known >= MIN_POINTS || this.#isWhole;
    if (this.isSettling && this.event.length === 0) {
      this.isSettling = false;
      this.owesSettled = this.isShown;
    }
    if (this.owesSettled && !verdict.isAnomaly) {
      verdict.settled = true;
      this.owesSettled = false;
    }
    this.isShown = isJudged && verdict.isAnomaly;
    if (this.event.length >= this.#options.settleAfter) this.#settle(slot);
    this.former.expire(slot + 1);
    if (slot >= this.nextSearch && !this.#isWhole && this.#options.period === undefined) {
      this.#search(memory.all(), memory.timeAt(memory.oldest));
      // Often while the series is young, and then once in each memory.
      this.nextSearch = slot + Math.min(Math.ceil(slot / 2), Math.max(this.#shape.reach, DEFAULT_WINDOW));
    }
    return isJudged ? verdict : undefined;
  }

  #search(values: readonly (number | null)[], start: number): number {
    const { period, ownPeriod } = findSeason(values, start, this.#options.stepMs, this.#shape.cycles);
    this.model.forecaster.usePeriod(ownPeriod);
    return period;
  }

  #forecast(slot: number): Forecast {
    const { model, event } = this;
    const forecast = model.forecaster.forecast(this.memory, slot, event.length > 0 ? event.start : slot);
    this.#isDrifting = event.length > 0 ? event.isDrift : model.isDrifting(forecast);
    if (this.#isDrifting) forecast.expected = forecast.usual;
    return forecast;
  }

  #trackingBand(forecast: Forecast): Band {
    return drawBand(this.model, forecast, 1, this.#options, this.event.length > 0 ? this.event : undefined);
  }

  /** An event is held only for those who have been told of it. */
  #shownBand(slot: number, forecast: Forecast, tracking: Band): Band {
    const isInEvent = this.event.length > 0;
    const isHeld = isInEvent && this.isShown;
    const bar = isInEvent ? 0 : this.recent.bar(slot);
    if (this.#width === 1 && isHeld === isInEvent && bar === 0) return tracking;
    const band = drawBand(this.model, forecast, this.#width, this.#options, isHeld ? this.event : undefined);
    widen(band, bar * tracking.upperMargin, bar * tracking.lowerMargin);
    if (!forecast.isSigned) stopAtZero(band);
    return band;
  }

  #judge(slot: number, value: number, count: number | undefined): Verdict {
    const { memory, event } = this;
    const forecast = this.#forecast(slot);
    // The mean of a quarter as many events varies twice as much.
    if (count) forecast.fewEvents = Math.sqrt(Math.max(1, Math.exp(this.logCount) / count || 1));
    const band = this.#trackingBand(forecast);
    const shown = this.#shownBand(slot, forecast, band);
    const isOutside = excess(value, band) > 0;
    const isStuck = this.#options.flagsStuck === true && this.#isStuck(slot, value);
    const deviation = value - band.expectedValue;
    const surprise = Math.abs(deviation) / (deviation > 0 ? band.upperMargin : band.lowerMargin) || 0;
    this.strength =
      surprise > LEAST_SURPRISE
        ? Math.abs(deviation) / (this.model.noise.plain.bulk + this.model.noise.least(value))
        : 0;
    if (event.length === 0) this.recent.add(slot, surprise);
    memory.put(slot, value);

    const back = (isOutside || this.isSettling) && this.former.takeBack(memory, slot, band.expectedValue);
    if (back) {
      this.model = back.model;
      this.isSettling = false;
      event.length = 0;
      return verdictFor(value, back.band);
    }
    if (isOutside || isStuck) {
      if (event.length === 0) event.open(slot, this.#isDrifting);
      event.extend(memory, slot, band, this.model.forecaster.rhythms, this.#isWhole ? Infinity : this.#shape.reach / 2);
    } else {
      this.#learn(slot, value, forecast);
      this.#countEvents(count);
    }
    const { direction } = this.#options;
    const verdict = applyDirection(value, verdictFor(value, shown), direction);
    // Zeros outside the band are an outage, and where only a rise matters they are good news.
    if (!isStuck || (value === 0 && (verdict.isAnomaly || direction === "up"))) return verdict;
    return { ...verdict, isAnomaly: true, severity: Math.max(verdict.severity, STUCK_SEVERITY), reason: "stuck" };
  }

  #isStuck(slot: number, value: number): boolean {
    const { freeze, memory, model } = this;
    const isUsual =
      value === freeze.last &&
      model.noise.repeats < 1 &&
      model.forecaster.rhythms.some(
        // With hindsight, the later cycles may be this very freeze.
        (rhythm) => rhythm.hasSeen(value) && memory.valueAt(slot + (rhythm.cycle.length >> 1)) !== value,
      );
    freeze.add(value, model.noise.repeats, isUsual);
    return freeze.isStuck;
  }

  #learn(slot: number, value: number, forecast: Forecast): void {
    const { model, event } = this;
    if (event.length > 0 && event.length <= TUNING.spikePoints && event.deviation > 0 && !event.isEcho) {
      model.noise.addSpike(event.expected, event.deviation, event.margin, this.#options.isCount ?? false);
    }
    event.length = 0;
    if (forecast.habit && excess(value, noiseBand(model, forecast, 1, this.#options)) > 0) {
      this.memory.mark(slot, HABIT);
      model.forecaster.learnHabit(slot, value, forecast.habit);
    } else {
      const { expected, fewEvents } = forecast;
      model.learn(slot, fewEvents > 1 ? expected + (value - expected) / fewEvents : value, forecast);
    }
  }

  #countEvents(count: number | undefined): void {
    if (!count) return;
    const log = Math.log(count);
    this.logCount = Number.isNaN(this.logCount)
      ? log
      : this.logCount + (2 * (log - this.logCount)) / this.#shape.window;
  }

  /** Takes the event as the new normal, and keeps the old one in case it comes back. */
  #settle(slot: number): void {
    const { model, event, memory } = this;
    const until = slot + Math.max(this.#shape.reach, this.#options.settleAfter);
    // An event that settles in stages has one former level.
    if (!this.isSettling) this.former.keep(model, event.start, until);
    model.adopt(memory, memory.slots(event.start, slot));
    model.drift.accept();
    this.freeze.accept();
    this.isSettling = true;
    event.length = 0;
  }
}
