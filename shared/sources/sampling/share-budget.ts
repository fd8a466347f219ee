// A day's budget has three parts: the counts, a reserve for explaining surges, and the rest for reading posts.
import { DAY_MS, HOUR_MS } from "../../detection/durations.js";
import type { Monitor } from "../../monitors/monitor.js";
import { countEveryMs } from "../../monitors/source-schema.js";
import { CATCH_UP_MARGIN, limitOf, MIN_PAGE } from "../budget.js";
import type { Pace } from "../cursor.js";
import { readsLikes } from "../timeline.js";

/** Among this many posts, a term that one in five shares is all but sure to be seen often enough to be named. */
const MAX_SURGE_SAMPLE = 50;
/** Every post is read only if the budget would also pay for a day this much busier than the last. */
const ROOM = 1.25;

/** Amounts are units of the budget: a post, or a request for counts. */
export interface BudgetShares {
  everyMs: number;
  /** What the counts still need until midnight. Nothing else may touch it. */
  counts: number;
  /** The posts that are read to explain one surge. */
  surgeSample: number;
  /** Enough for one surge and half of another, and for the smallest page to be asked for after them. */
  reserve: number;
  /** The ordinary sample's posts in a millisecond, if the day's budget is spent evenly. */
  sampleRate: number;
  untilMidnight: number;
  /** Reading every post leaves room for a surge. */
  fits: boolean;
  /** What the live stream and catching up have to leave, while every post is read. */
  keepLive: number;
  keepCatchUp: number;
  /** What has to be left for a sampled query to go back to reading: without an hour in hand it would not last. */
  resumeAt: number;
  /** What a whole day costs to read, and the part of its posts that a sample would hold. */
  readingCost: number;
  sampleShare: number;
}

/** `left` is what remains of today's budget. */
export function shareBudget(monitor: Monitor, pace: Pace, now: number, left: number): BudgetShares {
  const budget = limitOf(monitor)!;
  const untilMidnight = DAY_MS - (now % DAY_MS);
  // After lost answers, the counts that are left are spread out, so that they still last the day.
  const everyMs = countEveryMs(budget, monitor.pollMs!, untilMidnight / Math.max(1, left));
  const surgeSample = Math.min(MAX_SURGE_SAMPLE, Math.ceil(budget / 10));
  const reserve = Math.ceil(1.5 * surgeSample) + MIN_PAGE;
  // A post whose second reading falls on the next day is paid for twice.
  const price = 1 + (readsLikes(monitor) ? Math.min(1, monitor.likesAgeMs! / DAY_MS) : 0);
  const countRate = 1 / monitor.longestPollMs!;
  const sampleRate = Math.max(0, (budget - reserve) / DAY_MS - countRate) / price;
  const postRate = pace.posts / (pace.ms || 1);

  /** Enough to read on at the usual pace, and enough to fall back on the counts with half a sample. */
  const need = (ms: number, margin: number): number =>
    reserve + Math.ceil(ms * Math.max(margin * price * postRate, countRate + Math.min(postRate, sampleRate / 2)));

  return {
    everyMs,
    counts: Math.ceil(untilMidnight / everyMs),
    surgeSample,
    reserve,
    sampleRate,
    untilMidnight,
    fits: need(DAY_MS, ROOM) <= budget,
    keepLive: need(untilMidnight, 1) - MIN_PAGE,
    keepCatchUp: need(untilMidnight, CATCH_UP_MARGIN) + reserve,
    resumeAt: need(untilMidnight, 1) + postRate * HOUR_MS,
    readingCost: price * postRate * DAY_MS,
    sampleShare: postRate > sampleRate ? sampleRate / postRate : 1,
  };
}
