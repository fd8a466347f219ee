import type { Cycle } from "./cycles.js";
import { Drift } from "./drift.js";
import { Forecaster, type Forecast } from "./forecaster.js";
import type { Memory } from "./memory.js";
import { Noise } from "./noise.js";

/** What a model is built for. `reach` is the number of earlier buckets that it may go by. */
export interface Shape {
  cycles: readonly Cycle[];
  window: number;
  reach: number;
  /** The buckets in a day, or 0 without a clock. */
  day: number;
}

/** What has been learnt of a series from its ordinary points. An event teaches it nothing until it settles. */
export class Model {
  forecaster: Forecaster;
  noise: Noise;
  drift: Drift;

  constructor({ cycles, window, reach, day }: Shape) {
    this.forecaster = new Forecaster(cycles, window, reach);
    this.noise = new Noise(window, reach);
    this.drift = new Drift(window, reach, day);
  }

  /** Whether the last few points have crept farther from the usual course than the series ever had, and by a margin. */
  isDrifting({ usual, offset, doubt, isSigned }: Forecast): boolean {
    const { noise } = this;
    return (
      this.drift.isRecord(offset, noise.plain.bulk) &&
      Math.abs(offset) > (offset > 0 ? noise.upperMargin(usual, doubt) : noise.lowerMargin(usual, doubt, isSigned))
    );
  }

  /** Learns from the value of the bucket last forecast. */
  learn(slot: number, value: number, { expected, distance, doubt, leapMargin }: Forecast): void {
    // The error of a leap is no measure of the noise at other times.
    const margin = leapMargin > this.noise.plain.size ? this.noise.upperMargin(expected, doubt) : Infinity;
    const leapDoubt = leapMargin > margin ? leapMargin / margin : 1;
    this.noise.add(value, expected, doubt * leapDoubt, value === this.forecaster.level.latest);
    this.drift.add(distance);
    this.forecaster.learn(slot, value);
    const proof = this.forecaster.proof();
    if (!proof) return;
    this.noise.discount(proof.share, proof.points);
    this.drift.record *= Math.max(proof.share, proof.usualShare);
  }

  /** Learns from buckets in memory without judging them. The first is a new level, and its step no error. */
  adopt(memory: Memory, slots: readonly number[]): void {
    slots.forEach((slot, index) => {
      if (index === 0) this.forecaster.moveTo(memory, slot);
      else this.learn(slot, memory.valueAt(slot), this.forecaster.forecast(memory, slot));
    });
  }
}
