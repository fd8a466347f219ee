import { z } from "zod";
import { HOUR_MS, MINUTE_MS } from "../../detection/durations.js";
import type { Monitor } from "../../monitors/monitor.js";
import { bucketOf } from "../../series/buckets.js";
import type { RunContext } from "../../series/run-context.js";
import type { CountPage, CountRequest, Source } from "../source.js";
import { requestX, X_TIMES } from "./request.js";

const amount = z.int().min(0);
const period = z.object({ start: z.string().transform(Date.parse).pipe(z.number()) });

/** X's documentation uses two names for the count. */
const count = z.union([
  period.extend({ tweet_count: amount }).transform(({ start, tweet_count }) => ({ start, posts: tweet_count })),
  period.extend({ post_count: amount }).transform(({ start, post_count }) => ({ start, posts: post_count })),
]);

export async function countPosts(context: RunContext, query: string, request: CountRequest): Promise<CountPage> {
  const { from, to, periodMs } = request;
  const granularity = periodMs === HOUR_MS ? "hour" : "minute";
  const { items, next } = await requestX(context, "counts", { ...request, query }, { granularity }, count);
  const periods = items
    .map(({ start, posts }) => ({
      from: Math.max(start, from),
      to: Math.min(bucketOf(start, periodMs) + periodMs, to),
      posts,
    }))
    .filter((each) => each.from < each.to);
  return { periods, next };
}

/** One event stands for all the posts of an hour or a minute. */
export function xCounts(context: RunContext, query: string, { stepMs, pollMs }: Monitor): Source {
  const periodMs = stepMs % HOUR_MS === 0 && pollMs! % HOUR_MS === 0 ? HOUR_MS : MINUTE_MS;
  return {
    name: "X's counts",
    ...X_TIMES,
    paidBy: "request",
    async read(request) {
      const { periods, next } = await countPosts(context, query, { ...request, periodMs });
      const events = periods
        .filter(({ posts }) => posts > 0)
        .map(({ from, posts }) => {
          const timestamp = new Date(from).toISOString();
          return { id: `count-${timestamp}`, timestamp, spikewatch: { weight: posts } };
        });
      return { events, reached: next === undefined ? request.from : request.to, next };
    },
  };
}
