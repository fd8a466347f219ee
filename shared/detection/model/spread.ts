import { TUNING } from "../tuning.js";

/** The tail is the error that this share of those in memory exceed. */
const TAIL_SHARE = 0.01;
/** The bulk of normal noise, as a share of its tail. */
const LOG_NORMAL_BULK = Math.log(0.31);
/** Errors wait this long to enter the tail, so that the first points of a climb do not excuse the next. */
const DELAY = 3;
/** The least bulk, as a share of the tail. In a series of zeros and blips it would vanish. */
const LEAST_BULK = 0.05;

/**
 * How far a series strays from its forecast. The *tail* is a high quantile of the errors in memory, and the *bulk*
 * the mean of those in the window. The spread lies between them, so it knows rare errors and follows present ones.
 */
export class Spread {
  count = 0;
  bulk = 0;
  size = 0;
  /** How much heavier the tail is than that of normal noise, as an exponent from 1. */
  heaviness = 1;
  waiting = [NaN, NaN, NaN];
  /**
   * The largest errors, descending, and the count at which each came. Spares stand in for those that expire.
   * It begins with −0 so that the engine that runs this stores doubles from the start, which is much quicker.
   */
  largest = [-0];
  arrivals = [0];
  nextExpiry = 0;
  readonly #reach: number;
  readonly #bulkSpan: number;
  readonly #capacity: number;

  constructor(window: number, reach: number) {
    this.#reach = this.nextExpiry = reach;
    // Smoothing over half a window gives its points the same mean age as the window has.
    this.#bulkSpan = window / 2;
    this.#capacity = Math.ceil(2 * TAIL_SHARE * reach) + 8;
  }

  /** A first guess from the typical error, before any has been added. */
  seed(error: number): void {
    this.#enter(2 * error);
    this.#enter(2 * error);
    this.add(error);
  }

  add(error: number): void {
    this.bulk += (error - this.bulk) / Math.min(++this.count, this.#bulkSpan);
    const due = this.waiting[this.count % DELAY]!;
    this.waiting[this.count % DELAY] = error;
    if (this.count >= this.nextExpiry) this.#expire();
    if (!Number.isNaN(due)) this.#enter(due);
    this.#measure();
  }

  /** An anomaly's error says how far the series can go, and nothing of its present noise. */
  addToTail(error: number): void {
    this.#enter(error);
    this.#measure();
  }

  /** Shrinks all errors but the latest `spared` to a share of themselves. */
  discount(share: number, spared: number): void {
    const { largest, arrivals } = this;
    this.largest = [];
    this.arrivals = [];
    largest.forEach((error, index) => {
      const arrival = arrivals[index]!;
      this.#enter(arrival > this.count - spared + DELAY ? error : share * error, arrival);
    });
    this.#measure();
  }

  /** What a sensitivity's `width` does to this spread. It moves along the tail, and so farther where that is heavy. */
  stretch(width: number): number {
    return width === 1 ? 1 : Math.exp(this.heaviness * Math.log(width));
  }

  /** The error that only `rank` others in memory exceed. */
  ranked(rank: number): number {
    const { largest } = this;
    const whole = Math.min(Math.floor(rank), largest.length - 1);
    const next = Math.min(whole + 1, largest.length - 1);
    return whole < 0 ? 0 : largest[whole]! + (rank % 1) * (largest[next]! - largest[whole]!);
  }

  #measure(): void {
    const points = Math.min(this.count, this.#reach);
    // Once is chance: the very largest error never counts.
    const tail = Math.max(this.bulk, this.ranked(Math.max(1, TAIL_SHARE * points)));
    const logShare = Math.log(tail > 0 ? Math.max(LEAST_BULK, this.bulk / tail) : 1);
    this.size = tail * Math.exp((1 - TUNING.tailWeight) * logShare) * (1 + TUNING.fewPoints / points);
    this.heaviness = Math.max(1, logShare / LOG_NORMAL_BULK) ** 2;
  }

  #enter(error: number, arrival = this.count): void {
    const { largest, arrivals } = this;
    let at = largest.length;
    if (at === this.#capacity && error < largest[--at]! * (1 - 1e-9)) return;
    // Of errors that are equal but for rounding, the newest stays longest.
    for (; at > 0 && error >= largest[at - 1]! * (1 - 1e-9); at--) {
      largest[at] = largest[at - 1]!;
      arrivals[at] = arrivals[at - 1]!;
    }
    largest[at] = error;
    arrivals[at] = arrival;
  }

  #expire(): void {
    const isKept = (_: number, index: number): boolean => this.arrivals[index]! + this.#reach > this.count;
    this.largest = this.largest.filter(isKept);
    this.arrivals = this.arrivals.filter(isKept);
    this.nextExpiry = this.#reach + this.arrivals.reduce((oldest, arrival) => Math.min(oldest, arrival), this.count);
  }
}
