/**
 * The mark of a point that the forecast explained. A point of an event has its age in that event instead, from 1.
 * A surprise that came on schedule, and so was no anomaly, has the length of that schedule's cycle, negated.
 */
export const ORDINARY = 0;
/** The mark of an anomaly like the one a cycle before. It speaks for both once the first is forgotten. */
export const ECHO = -1;
/** Ages stop here, so that a mark is saved in two bytes. */
const OLDEST_AGE = 32_767;

/** The latest buckets in a ring. A slot is a bucket's number, from 0; NaN is a bucket without evidence. */
export class Memory {
  /** The time of slot 0. */
  origin = NaN;
  /** The last slot put, and the highest. They differ only in a second reading. */
  last = -1;
  newest = -1;
  /** How many of the buckets have a value. */
  known = 0;
  /** The first magnitude seen. Errors are squared in this unit, so that they stay in range. */
  unit = 0;
  /** The last slot that remembers a negative value. */
  signedUntil = -1;
  /** This is a second reading, so what follows a bucket is known too. */
  hasHindsight = false;
  values = [NaN];
  marks = [ORDINARY];
  readonly #size: number;
  readonly #stepMs: number;

  /** Besides the newest bucket, it holds `reach` earlier ones. */
  constructor(reach: number, stepMs: number) {
    this.#size = reach + 1;
    this.#stepMs = stepMs;
  }

  /** Whether a cycle is so long that only one earlier is ever held. */
  holdsOnlyOne(length: number): boolean {
    return 2 * length >= this.#size;
  }

  get oldest(): number {
    return Math.max(0, this.newest - this.#size + 1);
  }

  /** The slot for the next bucket. */
  slotAt(time: number): number {
    return this.newest < 0 ? 0 : Math.max(this.last + 1, Math.round((time - this.origin) / this.#stepMs));
  }

  timeAt(slot: number): number {
    return this.origin + slot * this.#stepMs;
  }

  /** Notes what must be known of a new value before it is judged. */
  announce(time: number, slot: number, value: number): void {
    if (this.newest < 0) this.origin = time;
    this.unit ||= Math.abs(value);
    if (value < 0) this.signedUntil = Math.max(this.signedUntil, slot + this.#size);
  }

  /** Whether the series can be negative, as far as is remembered at `slot`. */
  isSigned(slot: number): boolean {
    return slot <= this.signedUntil;
  }

  isAllForgottenAt(time: number): boolean {
    return this.newest >= 0 && this.slotAt(time) - this.newest >= this.#size;
  }

  /** How many values would be left beside a new one at `slot`. */
  knownBefore(slot: number): number {
    return this.known - this.slots(0, Math.min(this.newest, slot - this.#size)).length;
  }

  valueAt(slot: number): number {
    return slot < 0 || slot > this.newest || slot <= this.newest - this.#size ? NaN : this.values[this.#indexOf(slot)]!;
  }

  /** Only for a slot that has a value. */
  markAt(slot: number): number {
    return this.marks[this.#indexOf(slot)]!;
  }

  mark(slot: number, mark: number): void {
    this.marks[this.#indexOf(slot)] = Math.min(OLDEST_AGE, mark);
  }

  /** The slots from `first` to `last` that have a value. */
  slots(first: number, last: number): number[] {
    const slots = [];
    for (let slot = Math.max(first, this.oldest); slot <= last; slot++) {
      if (!Number.isNaN(this.valueAt(slot))) slots.push(slot);
    }
    return slots;
  }

  /** Every bucket held, oldest first. */
  all(): number[] {
    const values = [];
    for (let slot = this.oldest; slot <= this.newest; slot++) values.push(this.valueAt(slot));
    return values;
  }

  put(slot: number, value: number): void {
    for (let gap = Math.max(this.newest + 1, slot - this.#size); gap < slot; gap++) this.#write(gap, NaN);
    this.#write(slot, value);
    this.last = slot;
    this.newest = Math.max(this.newest, slot);
  }

  rewind(): void {
    this.last = -1;
    this.hasHindsight = true;
  }

  #indexOf(slot: number): number {
    return slot < this.#size ? slot : slot % this.#size;
  }

  #write(slot: number, value: number): void {
    const index = this.#indexOf(slot);
    while (this.values.length <= index) {
      this.values.push(NaN);
      this.marks.push(ORDINARY);
    }
    if (!Number.isNaN(this.values[index])) this.known--;
    if (!Number.isNaN(value)) this.known++;
    this.values[index] = value;
    this.marks[index] = ORDINARY;
  }
}
