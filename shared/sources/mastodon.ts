import { z } from "zod";
import type { Monitor } from "../monitors/monitor.js";
import type { SourceOf } from "../monitors/source-schema.js";
import type { RunContext } from "../series/run-context.js";
import { createTextReader } from "../text/html-text.js";
import { sendRequest, type Answer } from "./send-request.js";
import { rateLimited, SourceError, unavailable, unreadable } from "./source-error.js";
import { CONFIRM_MS, type Source } from "./source.js";
import { freelyKeptMs } from "./timeline.js";

const PAGE_SIZE = 40;
/** Mastodon allows 300 paged requests in 15 minutes. A backfill leaves this many of them to the live stream. */
const LIVE_REQUESTS = 100;
/** An id holds the epoch milliseconds at which the server got the post, above its lowest 16 bits. */
const ID_SHIFT = 16n;
/** Before Mastodon 2.0, ids were serial numbers, which read as times in 1970. */
const OLDEST_ID_TIME = Date.parse("2016-01-01T00:00:00Z");

const statuses = z.array(
  z.object({
    id: z.string().regex(/^\d{1,20}$/),
    created_at: z.string(),
    content: z.string().nullish(),
    language: z.string().nullish(),
    favourites_count: z.number().nullish(),
    reblog: z.unknown().optional(),
  }),
);

/** A post from another server can arrive hours after it was written. Going by arrival, a read interval stays closed. */
function arrivalOf({ id, created_at }: z.output<typeof statuses>[number]): number {
  const time = Number(BigInt(id) >> ID_SHIFT);
  return time >= OLDEST_ID_TIME ? time : Date.parse(created_at) || 0;
}

function explainRefusal(answer: Answer, name: string, tokenSetting: string | undefined, now: number): SourceError {
  const { status, reason } = answer;
  if (status === 429) return rateLimited(name, Date.parse(answer.header("x-ratelimit-reset")), now);
  if ([401, 403, 422].includes(status)) {
    return new SourceError(
      tokenSetting === undefined
        ? `${name} shows hashtags only after a login (${reason}). Choose another server, or set source.tokenSetting.`
        : `${name} does not accept the token in ${tokenSetting} (${reason}). Create one with the scope read:statuses.`,
    );
  }
  if (status >= 500) return unavailable(name, reason);
  return new SourceError(`${name} has no such timeline (${reason}). Check source.server and source.hashtag.`);
}

export function mastodonSource({ settings, now }: RunContext, config: SourceOf<"mastodon">, monitor: Monitor): Source {
  const { server, hashtag, tokenSetting } = config;
  const name = new URL(server).host;
  return {
    name,
    delayMs: 60_000,
    keptMs: freelyKeptMs(monitor),
    confirmMs: CONFIRM_MS,
    ifEmpty:
      `${name} shows no posts with #${hashtag}. It answers the same for a misspelt hashtag, and if its public feeds ` +
      "are closed: check source.hashtag, and try another source.server or a source.tokenSetting.",
    async read({ from, to, token }) {
      const bearer = tokenSetting && settings.secret(tokenSetting);
      if (tokenSetting && !bearer) throw new SourceError(`The token for ${name} is missing: set ${tokenSetting}.`);
      const answer = await sendRequest(name, {
        url: `${server}/api/v1/timelines/tag/${encodeURIComponent(hashtag)}`,
        // Each page ends just before the one before it, so unlike since_id this skips nothing.
        params: { limit: PAGE_SIZE, max_id: token ?? String(BigInt(to) << ID_SHIFT) },
        bearer,
      });
      if (answer.status !== 200) throw explainRefusal(answer, name, tokenSetting, now());
      const posts = statuses.safeParse(answer.body).data?.map((post) => ({ ...post, time: arrivalOf(post) }));
      if (posts === undefined) throw unreadable(name);

      const textOf = await createTextReader();
      const events = posts
        .filter(({ time, reblog }) => time >= from && time < to && !reblog)
        .map(({ id, time, favourites_count, content, language }) => ({
          id,
          timestamp: new Date(time).toISOString(),
          favorite: favourites_count ?? 0,
          text: textOf(content ?? ""),
          lang: language ?? undefined,
        }));
      const nearsRateLimit = parseInt(answer.header("x-ratelimit-remaining")) <= LIVE_REQUESTS;
      // A short page is not the end: the server drops hidden posts after it has cut the page.
      const oldest = posts.at(-1);
      if (oldest === undefined || oldest.time < from) return { events, reached: from, nearsRateLimit };
      return { events, reached: oldest.time + 1, next: oldest.id, nearsRateLimit };
    },
  };
}
