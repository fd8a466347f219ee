import { z } from "zod";
import { DAY_MS } from "../../detection/durations.js";
import type { EventBody } from "../../events/event-format.js";
import type { Monitor } from "../../monitors/monitor.js";
import { bucketOf } from "../../series/buckets.js";
import type { RunContext } from "../../series/run-context.js";
import type { Source } from "../source.js";
import { countPosts } from "./counts.js";
import { requestX, X_TIMES } from "./request.js";

/** An id holds the milliseconds since this time, above its lowest 22 bits. */
const ID_EPOCH_MS = 1_288_834_974_657;
/** X allows edits for an hour. */
const MAX_EDIT_AGE_MS = 2 * 3_600_000;
const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">" };

const id = z.string().regex(/^\d+$/);
const note = z.object({ text: z.string().optional() }).optional();

/** X's documentation uses two sets of names. */
const post = z.object({
  id,
  created_at: z.string().transform(Date.parse).pipe(z.number()),
  text: z.string().optional(),
  lang: z.string().optional(),
  public_metrics: z.object({ like_count: z.number().optional() }).optional(),
  note_tweet: note,
  note_post: note,
  edit_history_tweet_ids: z.array(id).optional(),
  edit_history_post_ids: z.array(id).optional(),
});

type Post = z.output<typeof post>;

/** An edit has a new id and time. It goes by the first version's, or it would count again in a later bucket. */
function firstVersion(post: Post): { id: string; time: number } {
  const id = (post.edit_history_tweet_ids ?? post.edit_history_post_ids)?.[0] ?? post.id;
  const idTime = bucketOf(Number(BigInt(id) >> 22n) + ID_EPOCH_MS, 1000);
  const age = post.created_at - idTime;
  return { id, time: id !== post.id && age >= 0 && age <= MAX_EDIT_AGE_MS ? idTime : post.created_at };
}

function toEvent(post: Post): EventBody {
  const { id, time } = firstVersion(post);
  const text = (post.note_tweet ?? post.note_post)?.text ?? post.text;
  return {
    id,
    timestamp: new Date(time).toISOString(),
    favorite: post.public_metrics?.like_count,
    text: text?.replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity]!),
    lang: post.lang,
  };
}

function explainUncounted({ settings }: RunContext, { groupBy, stepMs }: Monitor): string | undefined {
  const offer = "a busy query is counted exactly and sampled, instead of being cut off.";
  if (settings.secret("X_BEARER_TOKEN") === undefined) {
    return `OAuth 1.0a keys cannot ask for counts. With a bearer token in X_BEARER_TOKEN, ${offer}`;
  }
  if (groupBy !== undefined) return `X's counts have no groups. With one monitor for each ${groupBy}, ${offer}`;
  // A bucket is counted from its start, which X has to have kept.
  return stepMs > X_TIMES.keptMs - DAY_MS ? `With buckets of six days or less, ${offer}` : undefined;
}

export function xPosts(context: RunContext, query: string, monitor: Monitor): Source {
  const whyUncounted = explainUncounted(context, monitor);
  return {
    name: "X",
    ...X_TIMES,
    paidBy: "post",
    whyUncounted,
    count: whyUncounted ? undefined : (request) => countPosts(context, query, request),
    async read(request) {
      const parameters = {
        max_results: request.limit,
        sort_order: "recency",
        "tweet.fields": "created_at,public_metrics,lang,note_tweet,edit_history_tweet_ids",
      };
      const { items, next } = await requestX(context, "search", { ...request, query }, parameters, post);
      // The next page can hold more posts of the oldest one's second.
      const oldestEnd = Math.min(request.to, ...items.map(({ created_at }) => bucketOf(created_at, 1000) + 1000));
      return {
        events: items.map(toEvent),
        reached: next === undefined ? request.from : oldestEnd,
        next,
        billed: items.map(({ id }) => id),
      };
    },
  };
}
