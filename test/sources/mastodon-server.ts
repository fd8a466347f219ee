import { likesOf, startLoopback, type Post } from "./loopback.js";

const [PAGED_LIMIT, LIMIT_WINDOW_MS] = [300, 15 * 60_000];

export interface MastodonPost extends Post {
  /** For a post from another server: when it was written. `time` is when it arrived. */
  writtenAt?: number;
  /** It takes a place on its page, but is not shown. */
  isHidden?: boolean;
}

interface Options {
  posts?: MastodonPost[];
  now?: () => number;
  /** Makes the server want a login. */
  token?: string;
}

/** A Mastodon server's hashtag timelines on loopback. A post's `text` is its HTML. */
export function startMastodonServer({ posts = [], now = Date.now, token }: Options = {}) {
  const pagedByWindow = new Map<number, number>();
  return startLoopback(({ path, query, headers }) => {
    if (!path.startsWith("/api/v1/timelines/tag/")) return { status: 404, body: { error: "Not Found" } };
    if (token && headers.authorization !== `Bearer ${token}`) {
      return {
        status: headers.authorization ? 401 : 422,
        body: { error: "This method requires an authenticated user" },
      };
    }
    const window = Math.floor(now() / LIMIT_WINDOW_MS);
    const paged = (pagedByWindow.get(window) ?? 0) + (query.max_id ? 1 : 0);
    pagedByWindow.set(window, paged);
    const limits = {
      "x-ratelimit-remaining": String(Math.max(0, PAGED_LIMIT - paged)),
      "x-ratelimit-reset": new Date((window + 1) * LIMIT_WINDOW_MS).toISOString(),
    };
    if (paged > PAGED_LIMIT) return { status: 429, headers: limits, body: { error: "Too many requests" } };

    const body = posts
      .map((post, index) => ({ ...post, id: (BigInt(post.time) << 16n) + BigInt(index) }))
      .filter(({ id, time }) => time <= now() && (!query.max_id || id < BigInt(query.max_id)))
      .sort((a, b) => Number(b.id - a.id))
      .slice(0, Math.min(40, Number(query.limit ?? 20)))
      .filter(({ isHidden }) => !isHidden)
      .map((post) => ({
        id: String(post.id),
        created_at: new Date(post.writtenAt ?? post.time).toISOString(),
        content: post.text ?? "<p>A post</p>",
        language: null,
        favourites_count: likesOf(post, now()),
        reblog: null,
      }));
    return { headers: limits, body };
  });
}
