import { stopAtZero } from "./apply-monitor-rules.js";
import type { Memory } from "./model/memory.js";
import { Model, type Shape } from "./model/model.js";
import { restore, stateOf } from "./state.js";
import { excess, type Band } from "./verdict.js";

/** The model from before the last event that settled. A return to it is a recovery, however late. */
export class Former {
  /** The slot at which that event began, and the last at which it is remembered; −1 when there is none. */
  start = -1;
  until = -1;
  /** One, or none. */
  models: Model[] = [];
  readonly #shape: Shape;

  constructor(shape: Shape) {
    this.#shape = shape;
  }

  reshape(): void {
    this.models = this.until < 0 ? [] : [new Model(this.#shape)];
  }

  keep(model: Model, start: number, until: number): void {
    this.start = start;
    this.until = until;
    this.reshape();
    restore(this.models[0]!, stateOf(model));
  }

  expire(slot: number): void {
    if (this.until >= 0 && slot > this.until) this.#forget();
  }

  /** The values that would be a return: near what the former model expects, and nearer than to what is `expected` now. */
  band(memory: Memory, slot: number, expected: number): Band | undefined {
    const [model] = this.models;
    if (!model) return undefined;
    const { expected: expectedValue, doubt, isSigned } = model.forecaster.forecast(memory, slot, this.start);
    // The former level has not been seen for long, so half of it is allowed either way.
    const near = Math.max(model.noise.upperMargin(expectedValue, doubt), Math.abs(expectedValue) / 2);
    const margin = (1 - 1e-6) * Math.min(near, Math.abs(expectedValue - expected) / 2);
    const band = { expectedValue, upperMargin: margin, lowerMargin: margin };
    if (!isSigned) stopAtZero(band);
    return band;
  }

  /** If the value is a return, gives back the former model, and marks all since as one event. */
  takeBack(memory: Memory, slot: number, expected: number): { model: Model; band: Band } | undefined {
    const value = memory.valueAt(slot);
    const band = this.band(memory, slot, expected);
    if (!band || excess(value, band) > 0) return undefined;
    for (const since of memory.slots(this.start, slot - 1)) {
      if (memory.markAt(since) >= 0) memory.mark(since, since - this.start + 1);
    }
    const model = this.models[0]!;
    model.forecaster.follow(slot, value, 1);
    this.#forget();
    return { model, band };
  }

  #forget(): void {
    this.until = -1;
    this.reshape();
  }
}
