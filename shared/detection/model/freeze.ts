/** A value is stuck after this many repeats at the least, and once chance would give as many this rarely. */
const LEAST_REPEATS = 5;
const CHANCE = 1e-7;

/** Notices a noisy value that stops moving. */
export class Freeze {
  last = NaN;
  repeats = 0;
  /** The most repeats that were not taken for stuck. It fades over a memory. */
  longest = 0;
  /** The share of values that repeated the one before, when this run began. */
  share = 1;
  readonly #reach: number;

  constructor(reach: number) {
    this.#reach = reach;
  }

  /** `isUsual` excuses a value that rests at the same time in other cycles, as solar power does at night. */
  add(value: number, share: number, isUsual: boolean): void {
    if (value !== this.last) {
      if (!this.isStuck) this.accept();
      this.longest *= 1 - 1 / this.#reach;
      this.last = value;
      this.repeats = 0;
      this.share = share;
    } else if (!isUsual || this.isStuck) {
      this.repeats++;
    }
  }

  get isStuck(): boolean {
    const { repeats } = this;
    return repeats >= LEAST_REPEATS && repeats > 2 * this.longest && this.share ** repeats < CHANCE;
  }

  /** Takes the present run as normal, however long it lasts. */
  accept(): void {
    this.longest = Math.max(this.longest, this.repeats);
    this.share = 1;
  }
}
