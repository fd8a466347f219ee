import type { JudgeOptions } from "./options.js";
import { fromBytes, restore, stateOf, toBytes } from "./state.js";
import { Reporter } from "./reporter.js";
import type { Band, Verdict } from "./verdict.js";

export { DEFAULT_SETTLE_AFTER, defaultMemory, MIN_POINTS, type JudgeOptions } from "./options.js";

export interface Judge {
  /**
   * Judges a bucket and learns from it. `time` is its start, and must ascend. A null is no evidence, as is a jump in
   * time. `count` is the number of events that the value is estimated from: fewer than usual widen the band.
   * There is no verdict for null, or with under `MIN_POINTS` values in memory.
   */
  next(time: number, value: number | null, count?: number): Verdict | undefined;
  /**
   * A band outside which the bucket at `time` is sure to be an anomaly, on a side that `direction` allows. There is
   * none while warming up. It changes no later verdict.
   */
  expect(time: number): Band | undefined;
  /** A judge restored from these bytes, with the same options, carries on exactly as this one would. */
  save(): Uint8Array;
}

/** Raise it with any change to the fields of the engine's objects, or to their meaning. */
const VERSION = 3;

/** The options that give the state its shape. The others may change between a save and a restore. */
function header({ stepMs, window, memory, period }: JudgeOptions): number[] {
  return [VERSION, stepMs ?? 0, window, memory, period ?? -1];
}

/** Whether `saved` comes from this version of the engine, and from a judge with options that fit these. */
export function canRestore(saved: Uint8Array, options: JudgeOptions): boolean {
  const found = fromBytes(saved, 1)?.[0];
  return header(options).every((item, index) => item === found?.[index]);
}

/** A causal fold over a series' buckets, with bounded state. Monitors and `detect` judge with it. */
export function createJudge(options: JudgeOptions, saved?: Uint8Array): Judge {
  let reporter = new Reporter(options);
  if (saved) {
    if (!canRestore(saved, options)) throw new Error("The saved judge is of another version, or had other options.");
    restore(reporter, fromBytes(saved)!.slice(1));
  }
  return {
    next(time, value, count) {
      // After a gap longer than the memory, nothing that was learnt can be relied on.
      if (value !== null && reporter.tracker.memory.isAllForgottenAt(time)) reporter = new Reporter(options);
      return reporter.next(time, value, count);
    },
    expect: (time) => reporter.expect(time),
    save: () => toBytes([header(options), ...stateOf(reporter)]),
  };
}
