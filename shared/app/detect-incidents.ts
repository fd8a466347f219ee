import { judgeClosedBuckets } from "../verdicts/judge-closed-buckets.js";
import type { Services } from "./services.js";
import type { Records } from "../telemetry/records.js";
import { updateIncidents } from "./update-incidents.js";

/** One detection run: verdicts, then incidents, then stored messages. */
export async function detectIncidents(services: Services): Promise<Records["detect"]> {
  const record = await judgeClosedBuckets(services);
  return { ...record, failedMonitors: Math.max(record.failedMonitors, await updateIncidents(services)) };
}
