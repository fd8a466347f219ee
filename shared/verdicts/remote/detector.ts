import { MIN_POINTS } from "../../detection/judge.js";
import type { DetectorConfig } from "../../monitors/detector-schema.js";
import type { Metric, Monitor } from "../../monitors/monitor.js";
import type { RunContext } from "../../series/run-context.js";
import type { Detector, SeriesJudge } from "../detector.js";
import { hashSettings } from "../plan-judging.js";
import { createWindowJudge } from "./judge-window.js";

const bits = new DataView(new ArrayBuffer(8));

/** Mixes as MurmurHash does: round numbers differ only in their high bits, which a plain product would lose. */
function hashWindow(values: readonly (number | null)[], seed: number): number {
  let hash = seed;
  for (const value of values) {
    bits.setFloat64(0, value ?? Infinity);
    for (let offset = 0; offset < 8; offset += 4) {
      hash = Math.imul(hash ^ bits.getInt32(offset), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
  }
  return hash;
}

/** Keeps each series' window, which is all that the endpoint is sent, and never asks the same question twice. */
export function remoteDetector(context: RunContext, monitor: Monitor, config: DetectorConfig): Detector {
  const { window, stepMs } = monitor;
  const judgeWindow = createWindowJudge(context, monitor, config);
  const settings = hashSettings(monitor);

  function open(metric: Metric, saved?: Uint8Array): SeriesJudge {
    const known = new Map<number, number>(saved && (JSON.parse(Buffer.from(saved).toString()) as [number, number][]));
    function learn(bucket: number, value: number): undefined {
      known.set(bucket, value);
      for (const [oldest] of known) {
        if (oldest > bucket - window * stepMs) break;
        known.delete(oldest);
      }
    }
    return {
      learn,
      async judge(bucket, value, _events, stored) {
        learn(bucket, value);
        if (known.size < MIN_POINTS) return { input: 0 };
        const values = Array.from(
          { length: window },
          (_, index) => known.get(bucket - (window - 1 - index) * stepMs) ?? null,
        );
        const input = hashWindow(values, settings);
        return stored?.input === input ? stored : { input, verdict: await judgeWindow(values, metric, bucket) };
      },
      expect: () => undefined,
      save: () => Buffer.from(JSON.stringify([...known])),
    };
  }
  return { reach: window, canOpen: () => true, open };
}
