import type { Monitor } from "../../monitors/monitor.js";
import type { Point } from "../../series/point.js";
import type { Adapter } from "./adapter.js";
import { findUrlProblem, postJson } from "./post-json.js";

/** A streaming model takes 15 KB a request. */
const REQUEST_BYTES = 15_000;

/** One verdict as JSON. The plural names are the Anomaly Detector's, which existing reports use. */
export function powerBiRow({ id, simulated }: Monitor, point: Point): string {
  const { timestamp, value, expectedValue, isAnomaly } = point;
  return JSON.stringify({
    timestamp,
    value,
    expectedValues: expectedValue,
    upperMargins: point.upperMargin,
    lowerMargins: point.lowerMargin,
    isAnomaly,
    isNegativeAnomaly: isAnomaly && value! < expectedValue!,
    isPositiveAnomaly: isAnomaly && value! > expectedValue!,
    // A model's columns are fixed, so the label goes in one that it has.
    monitor: simulated ? `${id} (simulated)` : id,
    metric: point.metric,
    group: point.group,
  });
}

/** Packs rows into as few request bodies as their order allows. */
export function powerBiBodies(rows: readonly string[]): string[] {
  const requests: string[][] = [];
  let bytes = Infinity;
  for (const row of rows) {
    const size = Buffer.byteLength(row) + ",".length;
    if (bytes + size > REQUEST_BYTES) {
      requests.push([]);
      bytes = "[".length;
    }
    requests.at(-1)!.push(row);
    bytes += size;
  }
  return requests.map((request) => `[${request.join(",")}]`);
}

export const powerBi: Adapter = {
  // A streaming model takes 120 requests a minute.
  pauseMs: 500,
  // It gets verdicts instead.
  render: () => [],
  findProblem: findUrlProblem,
  send: (attempt) => postJson(attempt, { adviceFor400: "Check the model's columns against docs/destinations.md." }),
};
