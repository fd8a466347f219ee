import { z } from "zod";
import type { RunContext } from "../../series/run-context.js";
import { SourceError } from "../source-error.js";
import type { Source } from "../source.js";
import { explainFault, queryBluesky } from "./session.js";

const PAGE_SIZE = 100;

/** Any client can write a record, so an odd one costs only its own text. */
const record = z
  .object({ text: z.string().optional(), langs: z.array(z.string()).optional().catch(undefined) })
  .catch({});

const results = z.object({
  cursor: z.string().nullish(),
  posts: z.array(
    z.object({
      uri: z.string(),
      // The record's createdAt is only its client's claim.
      indexedAt: z.string().transform(Date.parse).pipe(z.number()),
      likeCount: z.number().nullish(),
      record,
    }),
  ),
});

export function blueskyPosts(context: RunContext, query: string): Source {
  return {
    name: "Bluesky",
    delayMs: 60_000,
    keptMs: 7 * 86_400_000,
    async read({ from, to, token }) {
      const answer = await queryBluesky(context, "app.bsky.feed.searchPosts", {
        q: query,
        sort: "latest",
        since: new Date(from).toISOString(),
        until: new Date(to).toISOString(),
        limit: PAGE_SIZE,
        cursor: token,
      });
      if (answer.status >= 400 && answer.status < 404) {
        throw new SourceError(`Bluesky refuses the search (${answer.reason}). Check source.query, and the account.`);
      }
      const body = results.safeParse(answer.body).data;
      if (body === undefined) throw explainFault(answer, context.now());

      const events = body.posts.map(({ uri, indexedAt, likeCount, record }) => ({
        id: uri,
        timestamp: new Date(indexedAt).toISOString(),
        favorite: likeCount ?? undefined,
        text: record.text,
        lang: record.langs?.[0],
      }));
      const next = body.cursor && body.cursor !== token ? body.cursor : undefined;
      // The search stops giving cursors at some depth, so after a full page the rest is asked for by time.
      const isLast = next === undefined && events.length < PAGE_SIZE;
      const oldestEnd = Math.min(to, ...body.posts.map(({ indexedAt }) => Math.max(from, indexedAt) + 1));
      return { events, reached: isLast ? from : oldestEnd, next };
    },
  };
}
