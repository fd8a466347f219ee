import { MIN_POINTS } from "../options.js";
import { medianOfFew } from "../statistics/quantile.js";
import { ORDINARY, type Memory } from "./memory.js";
import type { Model } from "./model.js";
import { CONSTANT_TOLERANCE } from "./noise.js";

/** The median of this many neighbours outvotes a spike of two points. */
const NEIGHBOURS = 5;
/** This many typical steps make a spike or a jump. The fraction keeps whole numbers from tying. */
const ODD_STEPS = 5.001;

function tolerance(values: readonly number[]): number {
  return CONSTANT_TOLERANCE * Math.abs(values[0]!);
}

function stepsOf(values: readonly number[]): number[] {
  return values.slice(1).map((value, index) => Math.abs(value - values[index]!));
}

/**
 * Learns from the first points, which nothing could judge. A spike or a jump among them must not blind the band.
 * `beforeJump` is called with the slot of each jump, while the model is still at the level before it.
 */
export function warmUp(model: Model, memory: Memory, beforeJump: (slot: number) => void): void {
  const slots = withoutSpikes(memory, memory.slots(0, memory.newest));
  const values = slots.map((slot) => memory.valueAt(slot));
  const steps = stepsOf(values);
  // Among exact zeros, it takes three moves to tell which of them is a jump.
  const moves = steps.filter((step) => step > 0);
  const jump = Math.max(tolerance(values), moves.length < 3 ? 0 : ODD_STEPS * medianOfFew(moves));
  model.noise.seed(Math.abs(values[0]!), medianOfFew(steps));
  let from = 0;
  for (let to = 1; to <= slots.length; to++) {
    if (to < slots.length && steps[to - 1]! <= jump) continue;
    model.adopt(memory, slots.slice(from, to));
    if (to < slots.length) beforeJump(slots[to]!);
    from = to;
  }
}

/** Marks the spikes as events, and returns the other slots. */
function withoutSpikes(memory: Memory, slots: number[]): number[] {
  const values = slots.map((slot) => memory.valueAt(slot));
  const odd = Math.max(tolerance(values), ODD_STEPS * medianOfFew(stepsOf(values)));
  if (Math.max(...values) - Math.min(...values) <= odd) return slots;
  return slots.filter((slot, index) => {
    const from = Math.max(0, Math.min(index - (NEIGHBOURS >> 1), values.length - NEIGHBOURS));
    const isSpike = Math.abs(values[index]! - medianOfFew(values, from, from + NEIGHBOURS)) > odd;
    if (isSpike) memory.mark(slot, 1);
    return !isSpike;
  });
}

/** Takes a model back to the level at which the series began, for a second reading. It keeps weights and noise. */
export function startOver(model: Model, memory: Memory): void {
  const { forecaster } = model;
  const firsts = memory.slots(0, memory.newest).slice(0, MIN_POINTS);
  const distances = firsts.map((slot) => memory.valueAt(slot) - forecaster.forecast(memory, slot).usual);
  const typical = medianOfFew(distances, 0, NEIGHBOURS);
  const odd = ODD_STEPS * medianOfFew(stepsOf(distances)) + 1e-9 * (Math.abs(typical) + memory.unit);
  const slot = firsts[distances.findIndex((distance) => Math.abs(distance - typical) <= odd)]!;
  // The first points may be harder to forecast than the last were, and rhythms may fit them less well.
  model.adopt(
    memory,
    firsts.filter((first) => memory.markAt(first) === ORDINARY),
  );
  forecaster.moveTo(memory, slot);
  forecaster.slot = -1;
  model.drift.forget();
}
