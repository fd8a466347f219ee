import { likesOf, startLoopback, type Post, type Reply } from "./loopback.js";

const TOKEN_LIFE_MS = 2 * 3_600_000;

/** Its `time` is when the server got it. */
export interface BlueskyPost extends Post {
  /** When its client says that it was written, if that differs. */
  createdAt?: number;
  /** Replaces what the post's client wrote. */
  record?: unknown;
}

interface Options {
  posts?: BlueskyPost[];
  now?: () => number;
  /** The search gives no cursor beyond this many results. */
  depth?: number;
  /** How long a post takes from the server to the search index. */
  lagMs?: number;
}

const refusal = (status: number, error: string, message: string): Reply => ({ status, body: { error, message } });

/** Bluesky's sessions and search on loopback. Access tokens expire, and a refresh token works once. */
export async function startBlueskyServer({ posts = [], now = Date.now, depth = 10_000, lagMs = 0 }: Options = {}) {
  const [identifier, password] = ["monitor.example.com", "loopback-app-password"];
  const expiries = new Map<string, number>();
  const refreshTokens = new Set<string>();

  function startSession(): Reply {
    const [accessJwt, refreshJwt] = [`access-jwt-${expiries.size}`, `refresh-jwt-${expiries.size}`];
    expiries.set(accessJwt, now() + TOKEN_LIFE_MS);
    refreshTokens.add(refreshJwt);
    return { body: { accessJwt, refreshJwt, handle: identifier } };
  }

  const server = await startLoopback(({ path, query, headers, body }) => {
    const token = headers.authorization?.replace("Bearer ", "") ?? "";
    if (path === "/xrpc/com.atproto.server.createSession") {
      const login = JSON.parse(body);
      if (login.identifier === identifier && login.password === password) return startSession();
      return refusal(401, "AuthenticationRequired", "Invalid identifier or password");
    }
    if (path === "/xrpc/com.atproto.server.refreshSession") {
      return refreshTokens.delete(token) ? startSession() : refusal(400, "ExpiredToken", "Token has been revoked");
    }
    if (path !== "/xrpc/app.bsky.feed.searchPosts") return refusal(501, "MethodNotImplemented", "No such method");
    if (!expiries.has(token)) return refusal(401, "AuthMissing", "Authentication Required");
    if (expiries.get(token)! < now()) return refusal(400, "ExpiredToken", "Token has expired");
    if (Number(query.limit) > 100) return refusal(400, "InvalidRequest", "limit can not be greater than 100");

    const found = posts
      .map((post, index) => ({ ...post, index, sortAt: Math.min(post.time, post.createdAt ?? Infinity) }))
      .filter(({ time }) => time + lagMs <= now())
      .filter(({ sortAt }) => sortAt >= Date.parse(query.since!) && sortAt < Date.parse(query.until!))
      .sort((a, b) => b.sortAt - a.sortAt);
    const start = Number(query.cursor ?? 0);
    const end = start + Number(query.limit ?? 25);
    const page = found.slice(start, end).map((post) => ({
      uri: `at://did:plc:loopback/app.bsky.feed.post/${post.index}`,
      indexedAt: new Date(post.time).toISOString(),
      likeCount: post.likes === undefined ? undefined : likesOf(post, now()),
      record: post.record ?? {
        text: post.text ?? "A post",
        langs: ["en"],
        createdAt: new Date(post.createdAt ?? post.time),
      },
    }));
    return { body: { posts: page, cursor: end < Math.min(found.length, depth) ? String(end) : undefined } };
  });

  return {
    ...server,
    refreshTokens,
    environment: { BLUESKY_API_URL: server.url, BLUESKY_HANDLE: identifier, BLUESKY_APP_PASSWORD: password },
    logins: () => server.calls.filter(({ path }) => path.endsWith("createSession")).length,
  };
}
