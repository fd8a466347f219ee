import { canRestore, createJudge } from "../detection/judge.js";
import type { Band, Verdict } from "../detection/verdict.js";
import type { Metric, Monitor } from "../monitors/monitor.js";
import { judgeOptions } from "../series/judge-options.js";
import type { Judged } from "./verdict-rows.js";

export type Judgement = Pick<Judged, "verdict" | "input">;

/** Follows one series, a bucket at a time. `events` is the number behind a value that is an estimate. */
export interface SeriesJudge {
  /** Takes in a bucket whose verdict is not wanted. */
  learn(bucket: number, value: number, events?: number): Verdict | undefined;
  /** Takes in a bucket and judges it. A failure leaves the bucket to be judged later. */
  judge(bucket: number, value: number, events: number | undefined, stored?: Judgement): Judgement | Promise<Judgement>;
  /** The band that the next bucket will be held against, if that can be told. */
  expect(bucket: number): Band | undefined;
  save(): Uint8Array;
}

/** The built-in engine or a remote one. It serves one run of one monitor. */
export interface Detector {
  /** After this many buckets without an event, a series' past bears on no verdict. */
  reach: number;
  canOpen(metric: Metric, saved: Uint8Array): boolean;
  open(metric: Metric, saved?: Uint8Array): SeriesJudge;
}

export function builtInDetector(monitor: Monitor): Detector {
  return {
    reach: Math.max(monitor.memory, monitor.window + monitor.settleAfter + monitor.resolveAfter),
    canOpen: (metric, saved) => canRestore(saved, judgeOptions(monitor, metric)),
    open(metric, saved) {
      const engine = createJudge(judgeOptions(monitor, metric), saved);
      return {
        learn: (bucket, value, events) => engine.next(bucket, value, events),
        judge: (bucket, value, events) => ({ input: 0, verdict: engine.next(bucket, value, events) }),
        expect: (bucket) => engine.expect(bucket),
        save: () => engine.save(),
      };
    },
  };
}
