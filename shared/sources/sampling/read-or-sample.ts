// A source that can count reads every post while its budget has room, and else counts everything and reads a sample.
// A bucket's count is the greater of its volume and the posts that were read, so the two ways never add up.
import { HOUR_MS } from "../../detection/durations.js";
import { bucketFrom, bucketOf } from "../../series/buckets.js";
import { intersect, union, type Intervals } from "../../series/intervals.js";
import { outOfBudget, readBudget } from "../budget.js";
import { PURPOSES, type Purpose } from "../plan-reads.js";
import type { Poll } from "../poll.js";
import { readPages } from "../read-pages.js";
import { buyCounts, findGaps, publishCounts, volumesOf, type Counts } from "./count-gaps.js";
import { clipPeriods } from "./pick-windows.js";
import { lateForSample, rereadSample } from "./reread-sample.js";
import { shareBudget, type BudgetShares } from "./share-budget.js";
import { noSample, sampleEvenly, sampleSurge } from "./take-sample.js";

/** The first run samples this many buckets, since a surge's terms are compared with those before it. */
const SAMPLED_BUCKETS = 12;

type Shares = BudgetShares & { left: number };

async function readShares({ context, monitor, cursor }: Poll): Promise<Shares> {
  const { limit, used } = (await readBudget(context, monitor))!;
  const left = Math.max(0, limit - used);
  return { ...shareBudget(monitor, cursor.pace, context.now(), left), left };
}

function mayReadAll({ cursor, monitor }: Poll, { fits, left, resumeAt }: Shares): boolean {
  if (!fits || !cursor.sampling.isOn) return fits;
  // Posts from the rest of a bucket would not add to the volume of its start, so the counts finish it.
  return (cursor.counted.at(-1)?.[1] ?? 0) % monitor.stepMs === 0 && left >= resumeAt;
}

function keepFor({ counts, keepLive, keepCatchUp }: Shares): (purpose: Purpose) => number {
  return (purpose) => (purpose === "likes" ? counts : Math.max(counts, purpose === "live" ? keepLive : keepCatchUp));
}

/** The end of the next count. It is the latest of the counts' own times, or of the polls if that is later. */
const countHorizon = ({ started, source, timeline }: Poll, { everyMs }: Shares): number =>
  Math.max(timeline.horizon, bucketOf(started - source.delayMs, everyMs));

/** Gives the backfill and any outage their volume at once. Their posts follow as the budget allows. */
async function countThePast(poll: Poll, shares: Shares, bought: Counts | undefined): Promise<void> {
  const { stepMs } = poll.monitor;
  const { recent, horizon, likes } = poll.timeline;
  const to = Math.min(bucketFrom(recent, stepMs), bucketOf(horizon, stepMs));
  const gaps = findGaps(poll, to);
  if (!bought && (findGaps(poll, Math.min(to, recent)).length === 0 || shares.left <= shares.counts)) return;
  const { periods } = bought ?? (await buyCounts(poll, to));
  await publishCounts(poll, { gaps, volumes: volumesOf(periods, gaps, stepMs), posts: [], late: likes?.late });
}

async function countAndSample(poll: Poll, shares: Shares, bought: Counts | undefined): Promise<void> {
  const { monitor, source, timeline } = poll;
  const { everyMs, left, counts, reserve } = shares;
  if (!bought && left === 0) throw outOfBudget(monitor, source);
  const horizon = countHorizon(poll, shares);
  if (!bought && findGaps(poll, bucketOf(horizon, everyMs)).length === 0) return;

  const { to, periods } = bought ?? (await buyCounts(poll, horizon));
  const gaps = findGaps(poll, to);
  const volumes = volumesOf(periods, gaps, monitor.stepMs);
  const recent = to - Math.max(HOUR_MS, everyMs);
  const sampled: Intervals = intersect(gaps, [[Math.min(recent, to - SAMPLED_BUCKETS * monitor.stepMs), to]]);
  const unsampled = sampled.flatMap((gap) => clipPeriods(periods, gap));

  const sample = noSample();
  const surge = await sampleSurge(poll, periods, volumes, [recent, to], shares, sample);
  const spare = left - counts - reserve - sample.events.length;
  const credit = await sampleEvenly(poll, unsampled, shares, spare, sample);

  const late = lateForSample(poll, shares);
  const due = timeline.likes?.due ?? Infinity;
  await publishCounts(poll, { gaps, volumes, posts: sample.events, late }, ({ sampling, ...cursor }) => ({
    ...cursor,
    read: intersect(union(cursor.read, sampled), [[timeline.floor, Infinity]]),
    // No page is to read this time again: the sample has its own second reading.
    liked: intersect(union(cursor.liked, sampled), [[timeline.floor, Infinity]]),
    sampling: {
      ...sampling,
      isOn: true,
      credit,
      surge,
      windows: [...sampling.windows, ...sample.windows.filter((window) => window.to > due)],
      unliked: union(sampling.unliked, intersect(sampled, [[late ?? Infinity, Infinity]])),
    },
  }));
}

export async function readOrSample(poll: Poll): Promise<void> {
  const wasSampling = poll.cursor.sampling.isOn;
  let shares = await readShares(poll);
  // Only the counts can tell how large a new query is.
  const bought = poll.cursor.pace.ms === 0 ? await buyCounts(poll, countHorizon(poll, shares)) : undefined;
  if (bought) shares = await readShares(poll);

  let readsAll = mayReadAll(poll, shares);
  // The live stream may turn out to be a surge that the budget cannot follow.
  if (readsAll && !bought) readsAll = !(await readPages(poll, ["live"], keepFor(shares))).has("live");
  if (poll.progress.pages > 0) shares = await readShares(poll);
  await (readsAll ? countThePast : countAndSample)(poll, shares, bought);
  if (readsAll && wasSampling && poll.progress.pages > 0) {
    await poll.save((cursor) => ({ ...cursor, sampling: { ...cursor.sampling, isOn: false } }));
  }

  await rereadSample(poll, shares);
  await readPages(poll, readsAll ? PURPOSES : ["likes"], keepFor(shares));
  if (poll.cursor.sampling.isOn === wasSampling) return;
  const change = wasSampling
    ? "the budget has room again, so every post is read."
    : "the budget has no room for every post, so they are counted and a sample is read.";
  poll.context.log.info(`${poll.monitor.id}: ${change}`);
}
