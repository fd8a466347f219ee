import { HOUR_MS, MINUTE_MS } from "../detection/durations.js";
import type { Records } from "../telemetry/records.js";
import { detectionIntervalMs } from "../verdicts/detection-schedule.js";
import { judgeClosedBuckets } from "../verdicts/judge-closed-buckets.js";
import type { Services } from "./services.js";
import { updateIncidents } from "./update-incidents.js";

/** The hourly timer fires three minutes after the hour. */
const HOURLY_RUN_DONE_MS = 4 * MINUTE_MS;

/** One detection run: verdicts, then incidents, then stored messages. */
export async function detectIncidents(services: Services, leaveMs = 0): Promise<Records["detect"]> {
  const record = await judgeClosedBuckets(services, leaveMs);
  return { ...record, failedMonitors: Math.max(record.failedMonitors, await updateIncidents(services)) };
}

/** Whether detection runs too seldom to warn early, or to notice a stall. */
export const needsRunsBetween = ({ monitors }: Pick<Services, "monitors">): boolean =>
  detectionIntervalMs(monitors) === HOUR_MS;

/** A run between the hourly ones. It closes a pushed bucket only if the hourly run has failed to. */
export const detectBetweenHours = (services: Services): Promise<Records["detect"]> =>
  detectIncidents(services, HOURLY_RUN_DONE_MS);
