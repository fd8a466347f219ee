import { publishEvents } from "../../events/publish-events.js";
import { intersect, subtract, union, type Interval, type Intervals } from "../../series/intervals.js";
import { mark } from "../cover-page.js";
import type { Poll } from "../poll.js";
import { asReread } from "../source.js";
import type { Window } from "./pick-windows.js";
import type { BudgetShares } from "./share-budget.js";
import { noSample, readWindows } from "./take-sample.js";

const timeOf = (windows: readonly Window[]): Intervals => union(windows.map(({ from, to }): Interval => [from, to]));

/** A sample's first reading waits for the next count, so its likes may be that much later than those of a page. */
export const lateForSample = ({ timeline: { likes } }: Poll, { everyMs }: BudgetShares): number | undefined =>
  likes && likes.late - everyMs;

/** Reads the sample's windows again once they have the age for likes, and vouches for the time that they stand for. */
export async function rereadSample(poll: Poll, shares: BudgetShares): Promise<void> {
  const { hub, monitor, timeline, progress } = poll;
  const { windows, unliked, triedThrough } = poll.cursor.sampling;
  const { due } = timeline.likes ?? {};
  // Once a poll: a failure here makes the counts wait for nothing, so nothing else would slow its repeats down.
  if (due === undefined || due <= triedThrough) return;
  // A surge's windows can lie in time that pages have read, which is not `unliked`.
  if (intersect(union(unliked, timeOf(windows)), [[0, due]]).length === 0) return;

  const late = lateForSample(poll, shares)!;
  const missed = windows.filter(({ to }) => to <= late);
  const sample = noSample();
  const done = [...missed];
  for (const window of windows.filter(({ to }) => to > late && to <= due)) {
    const { pages } = progress;
    await readWindows(poll, [window], shares.counts, sample);
    if (progress.pages > pages) done.push(window);
  }

  const isWaiting = (window: Window): boolean => !done.some(({ from, to }) => from === window.from && to === window.to);
  const liked = subtract(intersect(unliked, [[0, due]]), timeOf(windows.filter(isWaiting)));
  const markers = [...mark("lateLikes", timeOf(missed), 0, Infinity), ...mark("likes", liked, 0, Infinity)];
  await publishEvents(hub, monitor, sample.events.map(asReread), markers);
  progress.events += sample.events.length;
  progress.reread += sample.events.length;
  await poll.save(({ sampling, ...stored }) => ({
    ...stored,
    sampling: {
      ...sampling,
      windows: sampling.windows.filter(isWaiting),
      unliked: subtract(sampling.unliked, liked),
      triedThrough: due,
    },
  }));
}
