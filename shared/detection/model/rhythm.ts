import { Course, SMOOTHING } from "./course.js";
import { MOST_CYCLES, type Cycle } from "./cycles.js";
import { ECHO, ORDINARY, type Memory } from "./memory.js";

/** A time of the cycle that is usually zero still takes this share of an offset's square. */
const LEAST_SCALE = 0.1;

// Nothing is kept in these between calls.
const usuals = new Float64Array(MOST_CYCLES);
const latests = new Float64Array(MOST_CYCLES);
const smootheds = new Float64Array(MOST_CYCLES);
const marks = new Int32Array(MOST_CYCLES);

const forEachCycle = (value: number): number[] => [value, value, value, value, value, value, value];

/**
 * Forecasts from the same time in earlier cycles. Each cycle proposes its own value, moved by its own distance from
 * the present, and the median is taken. So a cycle at another level still gives the shape, and an odd one is outvoted.
 */
export class Rhythm extends Course {
  /** For each earlier cycle, its latest and its smoothed distance from the present; NaN when not known. */
  latestOffsets = forEachCycle(NaN);
  smoothedOffsets = forEachCycle(NaN);
  isProved = false;
  readonly #cycle: Cycle;
  /** What the last forecast found in each earlier cycle, and how much of an offset applies there. */
  readonly #samples = forEachCycle(NaN);
  readonly #scales = forEachCycle(NaN);
  #cycles = 0;
  #isHabit = false;
  #isKept = false;
  #isEveryCycle = false;

  constructor(cycle: Cycle) {
    super();
    this.#cycle = cycle;
  }

  get cycle(): Cycle {
    return this.#cycle;
  }

  /** Over two thirds of the cycles had a surprise at this time, and at least two did: it is on a schedule. */
  get isHabit(): boolean {
    return this.#isHabit;
  }

  /** The habit has been kept since it was noticed, or is a job that has run in every cycle, so its absence would be news. */
  get isKeptHabit(): boolean {
    return this.#isHabit && this.#isKept;
  }

  /** Whether an earlier cycle had exactly this value at this time. */
  hasSeen(value: number): boolean {
    return this.#samples.slice(0, this.#cycles).includes(value);
  }

  /** Buckets from `before` on belong to the present event, and are no precedent for it. */
  forecast(memory: Memory, slot: number, before: number, level: number): void {
    this.#recall(memory, slot, before);
    const isScaled = level > 0 && !memory.isSigned(slot);
    let usual = 0;
    let moved = 0;
    for (let cycle = 0; cycle < this.#cycles; cycle++) {
      const sample = this.#samples[cycle]!;
      // An anomaly leaves no echo.
      if (Number.isNaN(sample) || (marks[cycle]! > 0 && !this.#isHabit)) {
        this.#scales[cycle] = NaN;
        continue;
      }
      // A busy day adds more to its peak than to its night.
      const scale = isScaled ? Math.sqrt(LEAST_SCALE + Math.min(1e6, Math.abs(sample / level))) : 1;
      this.#scales[cycle] = scale;
      insert(usuals, usual++, sample);
      if (Number.isNaN(this.latestOffsets[cycle])) continue;
      insert(latests, moved, sample + scale * this.latestOffsets[cycle]!);
      insert(smootheds, moved++, sample + scale * this.smoothedOffsets[cycle]!);
    }
    this.usual = middle(usuals, usual);
    // A job: every run rose above the level, and the least by over half as much as the greatest.
    this.#isKept ||=
      this.#isEveryCycle &&
      usuals[0]! - level > 0.500_001 * Math.abs(usuals[usual - 1]! - level) + 1e-9 * Math.abs(level);
    this.latest = middle(latests, moved);
    this.smoothed = middle(smootheds, moved);
  }

  /** Takes in the value of the bucket last forecast. */
  follow(value: number, leastGain: number): void {
    const gain = Math.max(SMOOTHING, leastGain);
    for (let cycle = 0; cycle < this.#cycles; cycle++) {
      const offset = (value - this.#samples[cycle]!) / this.#scales[cycle]!;
      const smoothed = this.smoothedOffsets[cycle]!;
      this.latestOffsets[cycle] = offset;
      this.smoothedOffsets[cycle] = Number.isNaN(smoothed) ? offset : smoothed + gain * (offset - smoothed);
    }
  }

  /** Reads this time's values from the earlier cycles. */
  #recall(memory: Memory, slot: number, before: number): void {
    const { length, count } = this.#cycle;
    const time = memory.timeAt(slot);
    this.#cycles = memory.hasHindsight ? count : Math.min(count, Math.round((memory.newest - memory.oldest) / length));
    let known = 0;
    let surprises = 0;
    this.#isKept = false;
    for (let cycle = 0; cycle < this.#cycles; cycle++) {
      let then = slot - this.#cycle.lag(time, cycle + 1);
      if (then <= 0 && memory.hasHindsight) then = this.#standIn(memory, slot, cycle, then);
      const sample = then >= before && then <= slot ? NaN : memory.valueAt(then);
      const mark = Number.isNaN(sample) ? ORDINARY : memory.markAt(then);
      marks[cycle] = mark;
      // One long event has one vote, however many cycles it spans.
      this.#samples[cycle] = mark > length ? NaN : sample;
      if (Number.isNaN(sample) || mark > length) continue;
      known++;
      // What came on another rhythm's schedule is no surprise to this one.
      if (mark > 0 || mark === ECHO || mark === -length) surprises++;
      this.#isKept ||= mark === -length;
    }
    const isRepeated = surprises >= 2 || (surprises === 1 && marks[0]! < 0 && memory.holdsOnlyOne(length));
    // Two incidents a week or a month apart are too often chance.
    this.#isEveryCycle = count === MOST_CYCLES && surprises >= 2 && surprises === known && slot >= 2 * length;
    this.#isHabit = isRepeated && (this.#isKept ? 2 * surprises > known : 3 * surprises > 2 * known);
  }

  /** With hindsight, a later cycle stands in for one before the series began. */
  #standIn(memory: Memory, slot: number, cycle: number, then: number): number {
    if (then === 0) this.latestOffsets[cycle] = this.smoothedOffsets[cycle] = NaN;
    const later = Math.min(this.#cycle.count, Math.floor(memory.newest / this.#cycle.length)) - cycle;
    return then < 0 && later > 0 ? slot - this.#cycle.lag(memory.timeAt(slot), -later) : then;
  }
}

/** Adds a value to the `length` sorted ones. */
function insert(sorted: Float64Array, length: number, value: number): void {
  let at = length;
  for (; at > 0 && sorted[at - 1]! > value; at--) sorted[at] = sorted[at - 1]!;
  sorted[at] = value;
}

function middle(sorted: Float64Array, length: number): number {
  return length === 0 ? NaN : (sorted[length >> 1]! + sorted[(length - 1) >> 1]!) / 2;
}
