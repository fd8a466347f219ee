import { MINUTE_MS } from "../detection/durations.js";
import { counted } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import type { RunContext } from "../series/run-context.js";
import { MIN_PAGE, outOfBudget, readWithinBudget, UNIT_PRICE } from "./budget.js";
import { openSource } from "./open-source.js";

/**
 * Proves a monitor's credentials and query with the cheapest request, and says what that cost. It publishes nothing.
 * A failure is thrown with the message that ingest would give.
 */
export async function checkSource(context: RunContext, monitor: Monitor): Promise<string> {
  if (monitor.pollMs === undefined) return "Nothing is polled: others publish its events.";
  const source = openSource(context, monitor);
  const to = bucketOf(context.now() - source.delayMs, MINUTE_MS);
  // One second seldom holds a post, and an empty page is free.
  const from = to - (source.paidBy === "post" ? 1000 : MINUTE_MS);
  const page = await readWithinBudget(context, monitor, source, { from, to, limit: MIN_PAGE }, 0);
  if (page === undefined) throw outOfBudget(monitor);

  const posts = page.billed?.length ?? 0;
  let cost = "nothing";
  if (source.paidBy === "request") cost = `$${UNIT_PRICE}`;
  else if (posts > 0) cost = `$${(posts * UNIT_PRICE).toFixed(3)}, for ${counted(posts, "post")}`;
  return `Reading from ${source.name} works. The check cost ${cost}.`;
}
