import { HOUR_MS } from "../detection/durations.js";
import type { Monitor } from "../monitors/monitor.js";

/** The time from one detection run to the next. */
export function detectionIntervalMs(monitors: readonly Monitor[]): number {
  return monitors.every(({ stepMs }) => stepMs % HOUR_MS === 0) ? HOUR_MS : 60_000;
}

/** It runs a little after buckets end, when the sources have read them and the default grace period is over. */
export function detectionSchedule(monitors: readonly Monitor[]): string {
  return detectionIntervalMs(monitors) === HOUR_MS ? "0 3 * * * *" : "45 * * * * *";
}
