import { publishEvents } from "../../shared/events/publish-events.js";
import type { Services } from "../../shared/app/services.js";

/** A restart is no outage, and neither is a gap too short to dent a bucket. */
const LEAST_OUTAGE_MS = 120_000;
const LEAST_SHARE_OF_BUCKET = 0.1;

/** While `dev` was off nobody could push events, and an outage of ours is never a dip of theirs. */
export async function markDowntime({ monitors, hubs, now }: Services, lastAlive: number | undefined): Promise<void> {
  const to = now();
  const from = lastAlive ?? to;
  for (const monitor of monitors) {
    if (monitor.pollMs !== undefined || to - from < Math.max(LEAST_OUTAGE_MS, LEAST_SHARE_OF_BUCKET * monitor.stepMs))
      continue;
    await publishEvents(hubs.events, monitor, [], [{ from, to, covers: ["outage"] }]);
  }
}
