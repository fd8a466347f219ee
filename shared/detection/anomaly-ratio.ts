// `maxAnomalyRatio`. Both forms go by surprise at the tracking sensitivity, so that a lower one still adds no anomaly.
import { widen } from "./apply-monitor-rules.js";
import { allocate } from "./statistics/allocate.js";
import { select } from "./statistics/quantile.js";
import type { Band, Verdict } from "./verdict.js";

/** A deviation under this many margins is an anomaly at hardly any sensitivity. */
export const LEAST_SURPRISE = 0.3;
/** A little more, so that rounding leaves the value inside. */
const HAIR = 1 + 1e-6;

/** The surprises that opened in the window. Once they fill their share of it, a new one must outdo one of them. */
export class RecentSurprises {
  slots: number[] = [];
  sizes: number[] = [];
  readonly #window: number;
  readonly #allowed: number;

  readonly #least: number;

  constructor(window: number, maxAnomalyRatio: number, width: number) {
    // A smaller surprise could not widen the band that is shown.
    this.#least = width < 1 ? LEAST_SURPRISE : 1;
    this.#window = window;
    this.#allowed = Math.max(1, Math.floor(maxAnomalyRatio * window + 1e-9));
  }

  add(slot: number, size: number): void {
    if (HAIR * size <= this.#least || this.#allowed >= this.#window) return;
    while (this.slots[0]! <= slot - this.#window) {
      this.slots.shift();
      this.sizes.shift();
    }
    this.slots.push(slot);
    this.sizes.push(size);
  }

  /** The surprise that a value at `slot` must exceed, or 0. */
  bar(slot: number): number {
    if (this.slots.length < this.#allowed) return 0;
    const sizes = allocate(this.sizes.length);
    for (let index = 0; index < sizes.length; index++) {
      if (this.slots[index]! > slot - this.#window) sizes[index] = this.sizes[index]!;
    }
    const bar = select(sizes, sizes.length, sizes.length - this.#allowed);
    // Among zeros a surprise has no size.
    return Number.isFinite(bar) ? HAIR * bar : 0;
  }
}

/**
 * The points beyond the allowed share, which must not be anomalies. Those of one event have one rank, and the earlier
 * are kept, so an event is cut short and never perforated.
 */
export function beyondRatio(points: readonly number[], ranks: Float32Array, maxAnomalyRatio: number): number[] {
  const spare = points.length - Math.floor(maxAnomalyRatio * points.length + 1e-9);
  const sorted = new Float32Array(points.length);
  points.forEach((point, index) => (sorted[index] = ranks[point]!));
  const least = sorted.sort()[spare] ?? Infinity;
  let ties = sorted.lastIndexOf(least) + 1 - spare;
  return points.filter((point) => ranks[point]! < least || (ranks[point] === least && ties-- <= 0));
}

/** A normal verdict, with the band widened to take the value in. */
export function including(value: number, { expectedValue, upperMargin, lowerMargin }: Band): Verdict {
  const verdict = { expectedValue, upperMargin, lowerMargin, isAnomaly: false, severity: 0 };
  widen(
    verdict,
    HAIR * (value - expectedValue),
    Math.min(HAIR * (expectedValue - value), value >= 0 ? expectedValue : Infinity),
  );
  return verdict;
}
