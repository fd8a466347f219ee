import { LEAST_SURPRISE, RecentSurprises } from "./anomaly-ratio.js";
import { applyDirection, stopAtZero, widen } from "./apply-monitor-rules.js";
import type { Forecast } from "./model/forecaster.js";
import { MIN_POINTS, type JudgeOptions } from "./options.js";
import { widthAt } from "./sensitivity.js";
import { Tracker } from "./tracker.js";
import { excess, verdictFor, type Band, type Verdict } from "./verdict.js";

const STUCK_SEVERITY = 0.5;

/** Turns what a tracker sees into verdicts, at the sensitivity, direction and ratio that were asked for. */
export class Reporter {
  /** The last verdict was an anomaly. */
  isShown = false;
  /** The next normal verdict is the first since an anomaly that settled. */
  owesSettled = false;
  /** The deviation that opened the last point's event, or its own, in mean errors. 0 if it is no surprise. */
  strength = 0;
  tracker: Tracker;
  recent: RecentSurprises;
  readonly #options: JudgeOptions;
  readonly #width: number;

  constructor(options: JudgeOptions) {
    this.#options = options;
    this.#width = widthAt(options.sensitivity);
    this.tracker = new Tracker(options);
    this.recent = new RecentSurprises(options.window, options.maxAnomalyRatio, this.#width);
  }

  expect(time: number): Band | undefined {
    const { tracker } = this;
    const slot = tracker.memory.slotAt(time);
    if (!tracker.isWarm || tracker.memory.knownBefore(slot) < MIN_POINTS - 1) return undefined;
    const forecast = tracker.forecast(slot);
    const band = this.#show(slot, forecast, tracker.band(forecast));
    // A return to the former level would be normal too.
    const back = tracker.former.band(tracker.memory, slot, band.expectedValue);
    if (back) {
      const distance = back.expectedValue - band.expectedValue;
      widen(band, distance + back.upperMargin, back.lowerMargin - distance);
    }
    return band;
  }

  /** With `isWanted` false, a verdict is only worked out where later ones depend on it. */
  next(time: number, value: number | null, count?: number, isWanted = true): Verdict | undefined {
    if (value === null) return undefined;
    const { tracker } = this;
    const { memory, event } = tracker;
    const slot = memory.slotAt(time);
    memory.announce(time, slot, value);
    if (!tracker.isWarm) {
      tracker.warm(slot, value, count);
      return undefined;
    }
    const wasInEvent = event.length > 0;
    const wasSettling = tracker.isSettling;
    const forecast = tracker.forecast(slot, count);
    const band = tracker.band(forecast);
    const shown = isWanted || excess(value, band) > 0 ? this.#show(slot, forecast, band) : undefined;
    const strength = this.#note(slot, value, band);
    const back = tracker.take(slot, value, count, forecast, band);
    if (!wasInEvent || event.length === 0) this.strength = strength;
    if (wasSettling && !tracker.isSettling && !back) this.owesSettled = this.isShown;

    const isJudged = shown && (memory.known >= MIN_POINTS || memory.hasHindsight);
    const verdict = isJudged ? (back ? verdictFor(value, back) : this.#verdict(value, shown)) : undefined;
    this.isShown = verdict?.isAnomaly ?? false;
    if (this.owesSettled && !this.isShown) {
      if (verdict) verdict.settled = true;
      this.owesSettled = false;
    }
    tracker.tidy(slot);
    return verdict;
  }

  rewind(): void {
    this.isShown = this.owesSettled = false;
    this.tracker.rewind();
  }

  /** An event is held only for those who have been told of it. */
  #show(slot: number, forecast: Forecast, tracked: Band): Band {
    const isInEvent = this.tracker.event.length > 0;
    const bar = isInEvent ? 0 : this.recent.bar(slot);
    if (this.#width === 1 && (this.isShown || !isInEvent) && bar === 0) return tracked;
    const band = this.tracker.band(forecast, this.#width, this.isShown);
    widen(band, bar * tracked.upperMargin, bar * tracked.lowerMargin);
    if (!forecast.isSigned) stopAtZero(band);
    return band;
  }

  /** Counts a surprise towards `maxAnomalyRatio`, and returns its strength. */
  #note(slot: number, value: number, band: Band): number {
    const deviation = Math.abs(value - band.expectedValue);
    const surprise = deviation / (value > band.expectedValue ? band.upperMargin : band.lowerMargin);
    if (!(surprise > LEAST_SURPRISE)) return 0;
    const { event, model } = this.tracker;
    if (event.length === 0) this.recent.add(slot, surprise);
    return deviation / (model.noise.plain.bulk + model.noise.least(value));
  }

  #verdict(value: number, band: Band): Verdict {
    const { direction } = this.#options;
    const verdict = applyDirection(value, verdictFor(value, band), direction);
    // Zeros outside the band are an outage, and where only a rise matters they are good news.
    if (!this.tracker.freeze.isStuck || (value === 0 && (verdict.isAnomaly || direction === "up"))) return verdict;
    return { ...verdict, isAnomaly: true, severity: Math.max(verdict.severity, STUCK_SEVERITY), reason: "stuck" };
  }
}
