import { applyMonitorRules, type MonitorRules } from "./apply-monitor-rules.js";
import { DAY_MS, HOUR_MS, WEEK_MS } from "./durations.js";
import { cautionAt, plainWidth } from "./sensitivity.js";
import { verdictFor, type Band, type Verdict } from "./verdict.js";

/** The fewest points that can be judged. */
export const MIN_POINTS = 12;
export const DEFAULT_SETTLE_AFTER = 72;

export interface JudgeOptions extends MonitorRules {
  /** The length of a bucket. Without it there is no clock, and `time` counts points: 0, 1, 2… */
  stepMs?: number;
  /** The latest buckets, which give the present level and noise. */
  window: number;
  /** The buckets that give the rhythm, and how far the series has strayed before. With 0 the window is all there is. */
  memory: number;
  maxAnomalyRatio: number;
  /** The IANA zone whose clock the rhythms follow. Default UTC. */
  timeZone?: string;
  /** The season's length in buckets, or 0 for no season. Found when absent. */
  period?: number;
  /** After this many buckets a lasting event is the new normal. */
  settleAfter: number;
  /** The values are averages, so one of few events gets a wider band. */
  isAverage?: boolean;
  /** A noisy value that freezes is an anomaly. */
  flagsStuck?: boolean;
}

export interface Judge {
  /**
   * Judges a bucket and learns from it. `time` is its start, and must ascend. A null is no evidence, as is a jump in
   * time. `count` is the number of events behind an average. There is no verdict for null, or under `MIN_POINTS`.
   */
  next(time: number, value: number | null, count?: number): Verdict | undefined;
  /** The band that the bucket at `time` would be held against. It changes nothing. */
  expect(time: number): Band | undefined;
  /** A judge restored from these bytes, with the same options, carries on exactly as this one would. */
  save(): Uint8Array;
}

/** Four weeks of buckets, kept between 400 and 2,016. */
export function defaultMemory(stepMs: number | undefined): number {
  return Math.max(400, Math.min(2016, Math.round((4 * WEEK_MS) / (stepMs ?? 1))));
}

const VERSION = 0;

/** Whether `saved` comes from this version of the engine, and from a judge with options that fit these. */
export function canRestore(saved: Uint8Array, options: JudgeOptions): boolean {
  return saved[0] === VERSION && options.window > 0;
}

interface State {
  slot: number;
  values: (number | null)[];
  errors: number[];
  held: number;
}

const quantile = (values: number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;

/** A causal fold over a series' buckets. Monitors, `detect` and the library all judge with it. */
export function createJudge(options: JudgeOptions, saved?: Uint8Array): Judge {
  const state: State = saved
    ? (JSON.parse(new TextDecoder().decode(saved.subarray(1))) as State)
    : { slot: 0, values: [], errors: [], held: 0 };
  const step = options.stepMs ?? 1;
  const kept = Math.max(options.window, options.memory);
  const day = options.period ?? (step <= HOUR_MS && step > 1 ? Math.round(DAY_MS / step) : 0);
  const known = (values: (number | null | undefined)[]): number[] => values.filter((value) => value != null);

  function expect(time: number): Band | undefined {
    const { values, errors } = state;
    if (errors.length < MIN_POINTS - 1) return undefined;
    const at = values.length + Math.round(time / step) - state.slot - 1;
    const days = known([1, 2, 3].map((back) => (day ? values[at - back * day] : null)));
    const expectedValue = quantile(days.length > 1 ? days : known(values.slice(-options.window)).slice(-5), 0.5);
    const margin = Math.max(0.005 * Math.abs(expectedValue), 1.5 * quantile(errors.slice(-200), 0.6) * width);
    return { expectedValue, upperMargin: margin, lowerMargin: margin };
  }
  const width = plainWidth(cautionAt(options.sensitivity));

  function next(time: number, value: number | null): Verdict | undefined {
    if (value === null) return undefined;
    const band = expect(time);
    let verdict = band && applyMonitorRules(value, verdictFor(value, band), options);
    state.held = verdict?.isAnomaly ? state.held + 1 : 0;
    if (verdict && state.held > options.settleAfter) {
      verdict = { ...verdict, expectedValue: value, isAnomaly: false, severity: 0, settled: true };
      state.values.fill(value);
    }
    const slot = Math.round(time / step);
    const gap = state.values.length ? Math.min(kept, slot - state.slot - 1) : 0;
    const learnt = verdict?.isAnomaly ? verdict.expectedValue : value;
    state.errors.push(Math.abs(learnt - (verdict?.expectedValue ?? state.values.at(-1) ?? value)));
    state.values.push(...new Array<null>(Math.max(0, gap)).fill(null), learnt);
    for (const list of [state.values, state.errors]) list.splice(0, Math.max(0, list.length - kept));
    state.slot = slot;
    return verdict;
  }

  return { next, expect, save: () => new TextEncoder().encode(String.fromCharCode(VERSION) + JSON.stringify(state)) };
}
