import { DAY_MS } from "../detection/durations.js";
import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { bucketOf } from "../series/buckets.js";

/** The oldest bucket that the retention setting keeps. However short that is, the last day's buckets keep their memory. */
export function keptFrom(
  { settings, now }: Pick<RunContext, "settings" | "now">,
  { window, memory, stepMs }: Monitor,
): number {
  if (settings.retentionDays === undefined) return 0;
  const keptMs = Math.max(settings.retentionDays * DAY_MS, Math.max(window, memory) * stepMs + DAY_MS);
  return Math.max(0, bucketOf(now() - keptMs, stepMs));
}
