import { z } from "zod";
import { HOUR_MS } from "../../detection/durations.js";
import type { Monitor } from "../../monitors/monitor.js";
import type { RunContext } from "../../series/run-context.js";
import type { Source } from "../source.js";
import { requestX, X_TIMES } from "./request.js";

const amount = z.int().min(0);
const period = z.object({ start: z.string().transform(Date.parse).pipe(z.number()) });

/** X's documentation uses two names for the count. */
const count = z.union([
  period.extend({ tweet_count: amount }).transform(({ start, tweet_count }) => ({ start, weight: tweet_count })),
  period.extend({ post_count: amount }).transform(({ start, post_count }) => ({ start, weight: post_count })),
]);

/** One event stands for all the posts of an hour or a minute. */
export function xCounts(context: RunContext, query: string, { stepMs, pollMs }: Monitor): Source {
  const granularity = stepMs % HOUR_MS === 0 && pollMs! % HOUR_MS === 0 ? "hour" : "minute";
  return {
    name: "X's counts",
    ...X_TIMES,
    paidBy: "request",
    async read(request) {
      const { from, to } = request;
      const { items, next } = await requestX(context, "counts", { ...request, query }, { granularity }, count);
      const events = items
        .filter(({ start, weight }) => weight > 0 && start < to)
        .map(({ start, weight }) => {
          const timestamp = new Date(Math.max(start, from)).toISOString();
          return { id: `count-${timestamp}`, timestamp, spikewatch: { weight } };
        });
      return { events, reached: next === undefined ? from : to, next };
    },
  };
}
