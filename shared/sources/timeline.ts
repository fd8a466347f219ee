import { HOUR_MS, MINUTE_MS, WEEK_MS } from "../detection/durations.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketFrom, bucketOf } from "../series/buckets.js";
import type { Source } from "./source.js";

/** The times that decide what a run reads, from the newest to the oldest. They move only when a poll is due. */
export interface Timeline {
  /** The end of the time that can be read. */
  horizon: number;
  /** From here on is the live stream, which comes before any catching up. */
  recent: number;
  /** Posts before `due` have reached the age for likes, and those before `late` are too far past it. */
  likes?: { due: number; late: number };
  /** A reading of the time before `settled` lacks no late posts. That before `due` is read again to have one. */
  confirm?: { settled: number; due: number };
  /** The oldest time that the service still has. */
  floor: number;
}

export const readsLikes = ({ likesAgeMs, fields, filterFields }: Monitor): boolean =>
  likesAgeMs !== undefined && [...fields, ...filterFields].includes("favorite");

/** The time that a monitor's verdicts look back on. */
export const rememberedMs = ({ window, memory, stepMs }: Monitor): number => Math.max(window, memory) * stepMs;

/** How far back a service is read that is free and keeps everything: the backfill, with a week's outage on top. */
export const freelyKeptMs = (monitor: Monitor): number => rememberedMs(monitor) + WEEK_MS;

export function timelineAt(now: number, monitor: Monitor, source: Source): Timeline {
  const { stepMs } = monitor;
  const pollMs = monitor.pollMs!;
  const readable = now - source.delayMs;
  // A further poll at each bucket's end brings its verdict sooner, but must not multiply a bill.
  const horizon = Math.max(bucketOf(readable, pollMs), source.paidBy === "request" ? 0 : bucketOf(readable, stepMs));
  const timeline: Timeline = {
    horizon,
    recent: Math.min(bucketOf(now, stepMs), horizon - Math.max(HOUR_MS, pollMs)),
    // The margin keeps a request valid while it travels.
    floor: Math.max(0, bucketFrom(now - source.keptMs + 5 * MINUTE_MS, HOUR_MS)),
  };
  const likesAgeMs = readsLikes(monitor) ? monitor.likesAgeMs : undefined;
  if (source.confirmMs !== undefined) {
    // A reading after the one for likes would replace them with older ones.
    const settled = horizon - Math.min(source.confirmMs, likesAgeMs ?? Infinity);
    // A bucket is read again all at once, which takes fewer requests and gives most of it longer to settle.
    timeline.confirm = { settled, due: bucketOf(settled, Math.min(stepMs, HOUR_MS)) };
  }
  if (likesAgeMs === undefined) return timeline;
  // Likes grow ever more slowly, so a sixth more age changes them little, and a short fault costs no bucket.
  const due = horizon - likesAgeMs;
  return { ...timeline, likes: { due, late: due - pollMs - bucketFrom(likesAgeMs / 6, MINUTE_MS) } };
}

/** Where the first run's backfill starts and ends. */
export function backfillOf(
  { horizon, floor }: Timeline,
  monitor: Monitor,
  { backfillMs = rememberedMs(monitor) }: Source,
): { from: number; liveFrom: number } {
  const { stepMs } = monitor;
  const liveFrom = bucketOf(horizon, stepMs);
  return { from: Math.min(bucketFrom(Math.max(liveFrom - backfillMs, floor), stepMs), horizon), liveFrom };
}
