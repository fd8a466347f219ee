import { TUNING } from "../tuning.js";
import { Spread } from "./spread.js";

/** After a constant history, a change of this share of the level is no anomaly. */
export const CONSTANT_TOLERANCE = 0.005;
/** A value under this share of the expected one has collapsed. */
const COLLAPSED = 0.1;
/** The least margin, in mean errors. */
const LEAST_ERRORS = 4;
/** More brief falls than this in one memory are the way of the series, and no outages. */
const FREQUENT_DIPS = 8;
/** Differences under this share of the values are rounding. */
const RESOLUTION = 1e-10;

/**
 * Turns errors into margins. A series that is never negative can rise without limit but fall only to zero, and is
 * quieter when it is low. So its falls are measured on square roots, the scale on which counts have even noise.
 *
 * `doubt` multiplies the errors to expect. `width` stands for the sensitivity, and is 1 at 95.
 */
export class Noise {
  plain: Spread;
  root: Spread;
  /** The share of values that equal the one before. */
  repeats = 1;
  /** The mean size of the values. */
  magnitude = 0;
  /** How many brief falls are remembered, and their mean depth. */
  dips = 0;
  dipDepth = 0;
  readonly #reach: number;

  constructor(window: number, reach: number) {
    this.plain = new Spread(window, reach);
    this.root = new Spread(window, reach);
    this.#reach = reach;
  }

  seed(level: number, error: number): void {
    this.plain.seed(error);
    this.root.seed(rootError(level + error, level));
  }

  add(value: number, expected: number, doubt: number, isRepeat: boolean): void {
    this.plain.add(Math.abs(value - expected) / doubt);
    this.root.add(rootError(value, expected) / doubt);
    const gain = 1 / Math.min(this.plain.count, this.#reach);
    this.dips *= 1 - 1 / this.#reach;
    this.repeats += gain * ((isRepeat ? 1 : 0) - this.repeats);
    this.magnitude += gain * (Math.abs(value) - this.magnitude);
  }

  /** Lets a brief spike widen the band, a little at a time: what keeps happening is noise. */
  addSpike(expected: number, rise: number, margin: number, isCount: boolean): void {
    // Among repeats the margin is no measure of anything, unless the values are counts.
    const counted = Math.min(rise, Math.max(TUNING.spikeCap * margin, isCount ? 0 : this.repeats * rise));
    this.plain.addToTail(counted);
    this.root.addToTail(rootError(expected + counted, expected));
  }

  /** A brief fall stays out of the tail, so that one outage never excuses the next. It is only counted. */
  addDip(depth: number): void {
    this.dipDepth += (depth - this.dipDepth) / ++this.dips;
  }

  discount(share: number, spared: number): void {
    this.plain.discount(share, spared);
    this.root.discount(share, spared);
  }

  upperMargin(expected: number, doubt: number, width = 1): number {
    const { plain } = this;
    // In a series that is otherwise calm, a few spikes are incidents and no precedent.
    const precedent = Math.min(1, plain.heaviness - 1) * plain.ranked(TUNING.precedents - 1);
    const margin = Math.max(TUNING.width * plain.size, precedent);
    return doubt * Math.max(plain.stretch(width) * margin, LEAST_ERRORS * plain.bulk) + this.least(expected);
  }

  lowerMargin(expected: number, doubt: number, isSigned: boolean, width = 1): number {
    const margin = isSigned ? this.upperMargin(expected, doubt, width) : this.#rootMargin(expected, doubt, width);
    return this.dips > FREQUENT_DIPS ? Math.max(margin, TUNING.spikeCap * width * this.dipDepth) : margin;
  }

  #rootMargin(expected: number, doubt: number, width: number): number {
    const { plain } = this;
    const root = Math.sqrt(Math.max(0, expected));
    const fall = doubt * this.root.stretch(width) * TUNING.width * this.root.size;
    const lowest = Math.max(0, root - fall);
    // Where noise does not grow with the level, square roots promise too much of it high up and too little low down.
    const most = TUNING.mostLower * doubt * plain.stretch(width) * TUNING.width * plain.size;
    const least = LEAST_ERRORS * doubt * Math.max(1, width) * plain.bulk;
    const margin = Math.max(least, Math.min(most, expected - lowest * lowest));
    // Noise seldom takes a value all the way down, so a collapse needs less evidence.
    const canCollapse = root > TUNING.collapseEvidence * fall && expected > TUNING.collapseEvidence * least;
    return (canCollapse ? Math.min(margin, (1 - COLLAPSED) * expected) : margin) + this.least(expected);
  }

  /** The least margin. A series that mostly repeats itself shows too little of its noise to go by. */
  least(expected: number): number {
    const size = Math.max(Math.abs(expected), this.magnitude);
    // Nothing while half of the values are new, and all of the tolerance once a quarter are.
    const constancy = Math.max(0, Math.min(1, 4 * this.repeats - 2));
    return (CONSTANT_TOLERANCE * constancy + RESOLUTION) * size;
  }
}

function rootError(value: number, expected: number): number {
  return Math.abs(Math.sqrt(Math.max(0, value)) - Math.sqrt(Math.max(0, expected)));
}
