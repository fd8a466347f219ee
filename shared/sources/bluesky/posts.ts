import { z } from "zod";
import type { Monitor } from "../../monitors/monitor.js";
import type { RunContext } from "../../series/run-context.js";
import { SourceError } from "../source-error.js";
import { CONFIRM_MS, type Source } from "../source.js";
import { freelyKeptMs } from "../timeline.js";
import { explainFault, queryBluesky } from "./session.js";

const PAGE_SIZE = 100;

const time = z.string().transform(Date.parse).pipe(z.number());

/** Any client can write a record, so an odd one costs only its own text. */
const record = z
  .object({
    text: z.string().optional().catch(undefined),
    createdAt: time.optional().catch(undefined),
    langs: z.array(z.string()).optional().catch(undefined),
  })
  .catch({});

const results = z.object({
  cursor: z.string().nullish(),
  posts: z.array(
    z.object({
      uri: z.string(),
      indexedAt: time,
      likeCount: z.number().nullish(),
      record,
    }),
  ),
});

/** The search takes a language as a parameter. Words in quotes stay as they are. */
function splitLanguage(query: string): { q: string; lang?: string } {
  const words = query.match(/(?:"[^"]*"?|[^\s"])+/g) ?? [];
  const [language, ...more] = words.filter((word) => /^lang:[a-z]{2,3}(-\w+)*$/i.test(word));
  if (language === undefined || more.length > 0 || words.length === 1) return { q: query };
  return { q: words.filter((word) => word !== language).join(" "), lang: language.slice("lang:".length).toLowerCase() };
}

export function blueskyPosts(context: RunContext, query: string, monitor: Monitor): Source {
  return {
    name: "Bluesky",
    delayMs: 60_000,
    keptMs: freelyKeptMs(monitor),
    confirmMs: CONFIRM_MS,
    ifEmpty: "Bluesky finds no posts for this search. Check source.query.",
    async read({ from, to, token }) {
      const answer = await queryBluesky(context, "app.bsky.feed.searchPosts", {
        ...splitLanguage(query),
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

      // The search bounds and sorts by the earlier of the client's time and the server's, so a post counts there. A
      // claim from before the request's start is one that the search did not go by.
      const posts = body.posts.map((post) => {
        const {
          indexedAt,
          record: { createdAt = indexedAt },
        } = post;
        return { ...post, time: createdAt >= from ? Math.min(createdAt, indexedAt) : indexedAt };
      });
      const events = posts.map(({ uri, time, likeCount, record }) => ({
        id: uri,
        timestamp: new Date(time).toISOString(),
        favorite: likeCount ?? undefined,
        text: record.text,
        lang: record.langs?.[0],
      }));
      const next = body.cursor && body.cursor !== token ? body.cursor : undefined;
      // The search stops giving cursors at some depth, so after a full page the rest is asked for by time.
      const isLast = next === undefined && events.length < PAGE_SIZE;
      const oldestEnd = Math.min(to, ...posts.map(({ time }) => Math.max(from, time) + 1));
      return { events, reached: isLast ? from : oldestEnd, next };
    },
  };
}
