import { drawBand, noiseBand } from "./band.js";
import { DAY_MS } from "./durations.js";
import { Event } from "./event.js";
import { Former } from "./former.js";
import { calendarCycles } from "./model/cycles.js";
import type { Forecast } from "./model/forecaster.js";
import { Freeze } from "./model/freeze.js";
import { Memory } from "./model/memory.js";
import { Model, type Shape } from "./model/model.js";
import { startOver, warmUp } from "./model/start.js";
import { DEFAULT_WINDOW, MIN_POINTS, type JudgeOptions } from "./options.js";
import { findSeason } from "./period/find-season.js";
import { TUNING } from "./tuning.js";
import { excess, type Band } from "./verdict.js";

/**
 * Sorts a series' points into ordinary ones, which the model learns from, and events, which it does not. It always
 * works at sensitivity 95, so that what is learnt never depends on the sensitivity that is asked for.
 *
 * Each bucket is first `forecast`, then given its `band`, and then its value is `take`n.
 */
export class Tracker {
  isWarm = false;
  /** An event has just settled, and no point has been normal since. */
  isSettling = false;
  /** The slot at which to look for a period again. */
  nextSearch = 2 * MIN_POINTS;
  /** The usual number of events behind a value, as a logarithm. */
  logCount = NaN;
  memory: Memory;
  model: Model;
  former: Former;
  event = new Event();
  freeze: Freeze;
  readonly #options: JudgeOptions;
  readonly #shape: Shape;
  /** All the series is at hand, and has been surveyed. */
  #isWhole = false;
  /** This is the first of two readings. The spikes in it must not excuse themselves in the second. */
  #isTrial = false;
  #isDrifting = false;

  constructor(options: JudgeOptions) {
    const { stepMs, window, period } = options;
    const reach = Math.max(window - 1, options.memory);
    const cycles = period === 0 ? [] : calendarCycles(stepMs, options.timeZone, reach);
    this.#options = options;
    this.#shape = { cycles, window, reach, day: stepMs ? DAY_MS / stepMs : 0 };
    this.memory = new Memory(reach, stepMs ?? 1);
    this.model = new Model(this.#shape);
    this.former = new Former(this.#shape);
    this.freeze = new Freeze(reach);
    if (period) this.model.forecaster.usePeriod(period);
  }

  /** Finds the period once, in a series that is known whole and begins at `start`, instead of as the points come. */
  survey(values: readonly (number | null)[], start: number, readings: 1 | 2): number {
    this.#isWhole = true;
    this.#isTrial = readings === 2;
    return this.#options.period ?? this.#search(values, start);
  }

  /** Goes back to the first bucket, to read the series again with what has been learnt. */
  rewind(): void {
    this.memory.rewind();
    this.event.length = 0;
    this.isSettling = this.#isTrial = false;
    this.former = new Former(this.#shape);
    this.freeze = new Freeze(this.#shape.reach);
    startOver(this.model, this.memory);
  }

  /** Takes one of the first values, which cannot be judged. */
  warm(slot: number, value: number, count: number | undefined): void {
    this.memory.put(slot, value);
    this.#countEvents(count);
    this.isWarm = this.memory.known === MIN_POINTS - 1;
    if (!this.isWarm) return;
    // Either side of an early jump may be the normal one, so for a while a return is no anomaly.
    warmUp(this.model, this.memory, (jump) => this.former.keep(this.model, jump, slot + DEFAULT_WINDOW));
  }

  forecast(slot: number, count?: number): Forecast {
    const { model, event } = this;
    const forecast = model.forecaster.forecast(this.memory, slot, event.length > 0 ? event.start : slot);
    this.#isDrifting = event.length > 0 ? event.isDrift : model.isDrifting(forecast);
    if (this.#isDrifting) forecast.expected = forecast.usual;
    // The mean of a quarter as many events varies twice as much.
    if (count) forecast.fewEvents = Math.sqrt(Math.max(1, Math.exp(this.logCount) / count || 1));
    return forecast;
  }

  band(forecast: Forecast, width = 1, isHeld = true): Band {
    return drawBand(
      this.model,
      forecast,
      width,
      this.#options,
      isHeld && this.event.length > 0 ? this.event : undefined,
    );
  }

  /** Returns the former level's band if the value is a return to it. */
  take(slot: number, value: number, count: number | undefined, forecast: Forecast, band: Band): Band | undefined {
    const { memory, event } = this;
    const isOutside = excess(value, band) > 0;
    if (this.#options.flagsStuck) this.freeze.add(value, this.model.noise.repeats, this.#restsAsUsual(slot, value));
    memory.put(slot, value);
    const back = isOutside || this.isSettling ? this.former.takeBack(memory, slot, band.expectedValue) : undefined;
    if (back) {
      this.model = back.model;
      this.isSettling = false;
      event.length = 0;
    } else if (isOutside || this.freeze.isStuck) {
      if (event.length === 0) event.open(slot, this.#isDrifting);
      event.extend(memory, slot, band, this.model.forecaster.rhythms, !this.#isWhole);
    } else {
      this.#learn(slot, value, forecast);
      this.#countEvents(count);
      this.isSettling = false;
    }
    return back?.band;
  }

  /** What is due between one bucket's verdict and the next bucket. */
  tidy(slot: number): void {
    if (this.event.length >= this.#options.settleAfter) this.#settle(slot);
    this.former.expire(slot + 1);
    if (slot < this.nextSearch || this.#isWhole || this.#options.period !== undefined) return;
    this.#search(this.memory.all(), this.memory.timeAt(this.memory.oldest));
    // Often while the series is young, and then once in each memory.
    this.nextSearch = slot + Math.min(Math.ceil(slot / 2), Math.max(this.#shape.reach, DEFAULT_WINDOW));
  }

  #search(values: readonly (number | null)[], start: number): number {
    const { period, ownPeriod } = findSeason(values, start, this.#options.stepMs, this.#shape.cycles);
    this.model.forecaster.usePeriod(ownPeriod);
    return period;
  }

  #restsAsUsual(slot: number, value: number): boolean {
    if (value !== this.freeze.last || this.model.noise.repeats === 1) return false;
    return this.model.forecaster.rhythms.some(
      // With hindsight, the later cycles may be this very freeze.
      (rhythm) => rhythm.hasSeen(value) && this.memory.valueAt(slot + (rhythm.cycle.length >> 1)) !== value,
    );
  }

  #learn(slot: number, value: number, forecast: Forecast): void {
    const { model, event } = this;
    const rules = this.#options;
    if (event.length > 0 && event.length <= TUNING.spikePoints && !event.isEcho && !this.#isTrial) {
      if (event.deviation < 0) model.noise.addDip(-event.deviation);
      if (event.deviation > 0) model.noise.addSpike(event.expected, event.deviation, event.margin, !!rules.isCount);
    }
    event.length = 0;
    const { habit, expected, fewEvents } = forecast;
    if (habit && excess(value, noiseBand(model, forecast, 1, rules)) > 0) {
      this.memory.mark(slot, -habit.cycle.length);
      model.forecaster.learnHabit(slot, value, habit);
    } else {
      model.learn(slot, fewEvents > 1 ? expected + (value - expected) / fewEvents : value, forecast);
    }
  }

  #countEvents(count: number | undefined): void {
    if (!count) return;
    const log = Math.log(count);
    if (Number.isNaN(this.logCount)) this.logCount = log;
    this.logCount += (2 * (log - this.logCount)) / this.#shape.window;
  }

  /** Takes the event as the new normal, and keeps the old one in case it comes back. */
  #settle(slot: number): void {
    const { model, event, memory } = this;
    // An event that settles in stages has one former level.
    if (!this.isSettling) this.former.keep(model, event.start, slot + Math.max(this.#shape.reach, event.length));
    model.adopt(memory, memory.slots(event.start, slot));
    model.drift.accept();
    this.freeze.accept();
    this.isSettling = true;
    event.length = 0;
  }
}
