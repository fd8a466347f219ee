import { TUNING } from "../tuning.js";

/** Before this many points, too little is known of how far the series wanders. */
const LEAST_POINTS = 72;
/** A series that has never been this many mean errors from its course is steady. */
const STEADY = 1.5;

/**
 * Notices a slow leak, which the forecast follows step by step. It keeps the farthest that the series has been from
 * its usual course, without the latest two blocks of points, so that a leak does not excuse itself.
 */
export class Drift {
  points = 0;
  record = 0;
  /** The farthest in the block before this one, and in this one so far. */
  previous = 0;
  current = 0;
  blockLength = 0;
  readonly #longestBlock: number;
  readonly #reach: number;
  readonly #day: number;

  constructor(window: number, reach: number, day: number) {
    this.#longestBlock = Math.max(window / 2, reach / 10);
    this.#reach = reach;
    this.#day = day;
  }

  isRecord(offset: number, meanError: number): boolean {
    if (this.points < LEAST_POINTS || Math.abs(offset) <= TUNING.driftFactor * this.record) return false;
    // Until a whole day has been seen, nightfall looks like a leak.
    return Math.min(this.points, this.#reach) >= this.#day || this.record < STEADY * meanError;
  }

  add(distance: number): void {
    this.current = Math.max(this.current, distance);
    // Short blocks at first let a series that has always grown keep growing.
    if (++this.blockLength < Math.min(++this.points / 6, this.#longestBlock)) return;
    this.record = Math.max(this.record * (1 - this.blockLength / this.#reach), this.previous);
    this.previous = this.current;
    this.current = this.blockLength = 0;
  }

  /** Takes the latest points as normal at once. */
  accept(): void {
    this.record = Math.max(this.record, this.previous, this.current);
  }

  forget(): void {
    this.points = this.record = this.previous = this.current = this.blockLength = 0;
  }
}
