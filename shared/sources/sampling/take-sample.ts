import { HOUR_MS } from "../../detection/durations.js";
import type { EventBody } from "../../events/event-format.js";
import { bucketOf } from "../../series/buckets.js";
import type { Interval } from "../../series/intervals.js";
import { MIN_PAGE, readWithinBudget } from "../budget.js";
import type { Sampling } from "../cursor.js";
import { mayGoOn, type Poll } from "../poll.js";
import { SourceError } from "../source-error.js";
import { asReread, type Period } from "../source.js";
import { busiestWindows, clipPeriods, lengthOf, smallestWindow, spreadWindows, type Window } from "./pick-windows.js";
import type { BudgetShares } from "./share-budget.js";

/** An empty window is free, so others are tried in its place. */
const ROUNDS = 3;
/** A surge that goes on is explained again only once it has grown this much, and never from the reserve. */
const SURGE_GROWTH = 3;
/** For a monitor without a band, a bucket is a surge at this many times the usual pace. */
const SURGE_PACE = 2;

export interface Sample {
  events: EventBody[];
  /** Those that held posts. */
  windows: Window[];
}

export const noSample = (): Sample => ({ events: [], windows: [] });

/**
 * Adds the windows' posts to `sample` until it has `wanted` more, and resolves to how many that were. A failure ends
 * the sample without being thrown, since the volume must reach the hub all the same.
 */
export async function readWindows(
  poll: Poll,
  windows: readonly Window[],
  keep: number,
  sample: Sample,
  wanted = Infinity,
): Promise<number> {
  const { context, monitor, source, progress } = poll;
  let taken = 0;
  for (const window of windows) {
    if (taken >= wanted || progress.trouble || !mayGoOn(poll)) break;
    try {
      const page = await readWithinBudget(context, monitor, source, window, keep);
      if (page === undefined) break;
      progress.pages++;
      taken += page.events.length;
      sample.events.push(...page.events);
      if (page.events.length > 0) sample.windows.push(window);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      progress.trouble = error;
    }
  }
  return taken;
}

/** Samples new time with what that time has earned of the `spare` budget. Resolves to the credit that is left. */
export async function sampleEvenly(
  poll: Poll,
  periods: readonly Period[],
  shares: BudgetShares,
  spare: number,
  sample: Sample,
): Promise<number> {
  const ms = lengthOf(periods);
  const rate = Math.min(shares.sampleRate, Math.max(0, spare) / (ms + shares.untilMidnight));
  const credit = poll.cursor.sampling.credit + rate * ms;
  let taken = 0;

  for (let round = 0; round < ROUNDS && taken === 0; round++) {
    const wanted = Math.min(Math.round(credit), spare);
    // A very busy query has to save up.
    if (wanted < smallestWindow(periods)) break;
    taken += await readWindows(poll, spreadWindows(periods, wanted, round), shares.counts, sample);
  }
  // Debts are cut, so that no hour goes without a sample. What they cost is taken from the rest of the day.
  return Math.min(Math.max(MIN_PAGE, rate * HOUR_MS), Math.max((-rate * HOUR_MS) / 2, credit - taken));
}

/** Reads the posts that explain the busiest bucket above its band, if there is one. Resolves to the latest surge. */
export async function sampleSurge(
  poll: Poll,
  periods: readonly Period[],
  volumes: ReadonlyMap<number, number>,
  [from, to]: Interval,
  shares: BudgetShares,
  sample: Sample,
): Promise<Sampling["surge"]> {
  const { context, monitor, cursor } = poll;
  const { stepMs } = monitor;
  const { surge } = cursor.sampling;
  // The volume must reach the hub even if the band cannot be read.
  const ceilingOf = await poll.readCeilings(context, monitor).catch(() => undefined);
  const usual = (cursor.pace.posts / cursor.pace.ms) * stepMs;
  const above = [...volumes].filter(
    ([bucket, volume]) => bucket >= bucketOf(from, stepMs) && volume > (ceilingOf?.(bucket) ?? SURGE_PACE * usual),
  );
  if (above.length === 0) return surge;

  const [bucket, volume] = above.reduce((busiest, each) => (each[1] >= busiest[1] ? each : busiest));
  const goesOn = surge !== undefined && bucket <= surge.bucket + Math.max(stepMs, HOUR_MS);
  const unexplained = goesOn ? { ...surge, bucket } : surge;
  if (goesOn && volume < SURGE_GROWTH * surge.explained) return unexplained;

  const recent = clipPeriods(periods, [Math.max(bucket, from), Math.min(bucket + stepMs, to)]);
  const explanation = noSample();
  const { counts, reserve, surgeSample } = shares;
  const keep = goesOn ? counts + reserve : counts;
  await readWindows(poll, busiestWindows(recent, surgeSample), keep, explanation, surgeSample);
  // The ordinary sample may have had some of them.
  sample.events.push(...explanation.events.map(asReread));
  sample.windows.push(...explanation.windows);
  return explanation.events.length > 0 ? { bucket, explained: volume } : unexplained;
}
