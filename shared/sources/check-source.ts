import { DAY_MS, HOUR_MS, MINUTE_MS } from "../detection/durations.js";
import { counted } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import type { RunContext } from "../series/run-context.js";
import { countWithinBudget, limitOf, MIN_PAGE, outOfBudget, readWithinBudget, UNIT_PRICE } from "./budget.js";
import { openSource } from "./open-source.js";
import { sumPosts } from "./sampling/pick-windows.js";
import { shareBudget } from "./sampling/share-budget.js";
import type { Source } from "./source.js";
import { timelineAt } from "./timeline.js";

export interface Finding {
  text: string;
  /** It works, but hardly as it was meant to. */
  isWarning?: boolean;
}

const percent = new Intl.NumberFormat("en-US", { style: "percent", maximumSignificantDigits: 2 });
const dollars = (units: number): string => `$${(units * UNIT_PRICE).toFixed(2)}`;
const costs = (unitsADay: number): string => `${dollars(unitsADay)} a day, ${dollars(30 * unitsADay)} in 30 days`;

/** Says what a query of this size costs under the monitor's budget, and how much of it is read. */
function forecast(monitor: Monitor, posts: number, ms: number): string {
  const budget = limitOf(monitor)!;
  const { fits, readingCost, sampleShare, sampleRate, everyMs, counts } = shareBudget(
    monitor,
    { posts, ms },
    0,
    budget,
  );
  if (fits) return `Every post (100%) will be read, for about ${costs(readingCost)}.`;
  const sample = Math.min(posts / ms, sampleRate) * HOUR_MS;
  return (
    `They will be counted every ${counted(everyMs / MINUTE_MS, "minute")}, and about ${percent.format(sampleShare)} ` +
    `of them read (${counted(Math.round(sample * 24), "post")} a day, more in a surge), for about ` +
    `${costs(counts + sampleShare * readingCost)}. The budget caps it at ${dollars(budget)} a day.`
  );
}

async function checkCounts(context: RunContext, monitor: Monitor, source: Source): Promise<Finding> {
  const { floor: from } = timelineAt(context.now(), monitor, source);
  const to = bucketOf(context.now() - source.delayMs, MINUTE_MS);
  const posts = sumPosts(await countWithinBudget(context, monitor, source, { from, to, periodMs: HOUR_MS }));
  const cost = `The check cost $${UNIT_PRICE}.`;
  if (posts === 0) {
    return { text: `${source.name} found no posts in the last week. Check source.query. ${cost}`, isWarning: true };
  }
  const pace = counted(Math.round((posts * DAY_MS) / (to - from)), "post");
  return {
    text: `In the last week ${source.name} had about ${pace} a day. ${forecast(monitor, posts, to - from)} ${cost}`,
  };
}

async function checkPage(context: RunContext, monitor: Monitor, source: Source): Promise<Finding> {
  const to = bucketOf(context.now() - source.delayMs, MINUTE_MS);
  // One second seldom holds a post, and an empty page is free.
  let from = to - (source.paidBy === "post" ? 1000 : MINUTE_MS);
  if (source.ifEmpty) from = Math.max(0, to - source.keptMs);
  const page = await readWithinBudget(context, monitor, source, { from, to, limit: MIN_PAGE }, 0);
  if (page === undefined) throw outOfBudget(monitor, source);
  if (source.ifEmpty && page.events.length === 0) return { text: source.ifEmpty, isWarning: true };

  const posts = page.billed?.length ?? 0;
  let cost = "nothing";
  if (source.paidBy === "request") cost = `$${UNIT_PRICE}`;
  else if (posts > 0) cost = `$${(posts * UNIT_PRICE).toFixed(3)}, for ${counted(posts, "post")}`;
  const text = `Reading from ${source.name} works. The check cost ${cost}.`;
  return source.whyUncounted ? { text: `${text} ${source.whyUncounted}`, isWarning: true } : { text };
}

/**
 * Proves a monitor's credentials and query with one cheap request, and says what that cost. It publishes nothing.
 * A failure is thrown with the message that ingest would give.
 */
export async function checkSource(context: RunContext, monitor: Monitor): Promise<Finding> {
  if (monitor.pollMs === undefined) return { text: "Nothing is polled: others publish its events." };
  const source = openSource(context, monitor);
  return (source.count ? checkCounts : checkPage)(context, monitor, source);
}
