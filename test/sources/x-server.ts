import { likesOf, startLoopback, type Call, type Post, type Reply } from "./loopback.js";

const DAY = 86_400_000;
const PERIODS: Record<string, number> = { minute: 60_000, hour: 3_600_000, day: DAY };
const PROBLEMS = "https://api.twitter.com/2/problems";

export interface XPost extends Post {
  id: string;
  isRepost?: boolean;
  /** For an edit: the id of the first version, which the search then no longer finds. */
  editOf?: string;
}

/** An id as X would give it to a post of that time. */
export const xId = (time: number, serial = 0) => String((BigInt(time - 1_288_834_974_657) << 22n) + BigInt(serial));

/** X's refusals, for a server's `faults`. */
export const xRefusals = {
  rateLimit: (resetAt: number): Reply => ({
    status: 429,
    headers: { "x-rate-limit-limit": "450", "x-rate-limit-reset": String(Math.ceil(resetAt / 1000)) },
    body: { title: "Too Many Requests", type: "about:blank", status: 429 },
  }),
  monthlyCap: { status: 429, body: { title: "UsageCapExceeded", type: `${PROBLEMS}/usage-capped` } },
  noCredit: { status: 402, body: { title: "CreditsDepleted", type: `${PROBLEMS}/credits` } },
  spendingCap: {
    status: 403,
    body: { title: "SpendCapReached", detail: "The account is at its spend cap.", type: `${PROBLEMS}/credits` },
  },
  badToken: { status: 401, body: { title: "Unauthorized", type: "about:blank", status: 401 } },
  forbidden: { status: 403, body: { title: "Client Forbidden", type: `${PROBLEMS}/client-forbidden` } },
  invalid: (message: string): Reply => ({ status: 400, body: { title: "Invalid Request", errors: [{ message }] } }),
  down: { status: 503, body: { title: "Service Unavailable" } },
};

interface Options {
  posts?: XPost[];
  now?: () => number;
  /** Which of the documentation's two sets of names the answers use. */
  names?: "tweet" | "post";
  /** Makes the second page of every search an empty one that has more to come. */
  emptyPages?: boolean;
}

/** X's recent search and counts on loopback. It checks requests, pages and charges as X does. */
export async function startXServer({ posts = [], now = Date.now, names = "tweet", emptyPages }: Options = {}) {
  const bearer = "loopback-bearer-token";
  const paidByDay = new Map<number, Set<string>>();
  const countsByDay = new Map<number, number>();
  const dayOf = (time: number) => Math.floor(time / DAY);

  let indexed = -1;
  let byTime: XPost[] = [];
  let edits: XPost[] = [];

  /** Newest first. Tests add posts as they go, and a busy week holds a million. */
  function postsBetween(from: number, to: number): XPost[] {
    if (indexed !== posts.length) {
      indexed = posts.length;
      byTime = posts.toSorted((a, b) => b.time - a.time);
      edits = posts.filter(({ editOf }) => editOf);
    }
    const firstBefore = (time: number) => {
      let low = 0;
      for (let high = byTime.length; low < high;) {
        const middle = (low + high) >>> 1;
        if (byTime[middle]!.time >= time) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    const replaced = new Set(edits.filter(({ time }) => time <= now()).map(({ editOf }) => editOf));
    return byTime.slice(firstBefore(to), firstBefore(from)).filter(({ id }) => !replaced.has(id));
  }

  function toData(post: XPost, fields: string[]) {
    const text = (post.text ?? "A post").replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    const asked = (name: string, value: object) => fields.includes(name) && value;
    return {
      id: post.id,
      text: text.slice(0, 280),
      [`edit_history_${names}_ids`]: post.editOf ? [post.editOf, post.id] : [post.id],
      ...asked("created_at", { created_at: new Date(post.time - (post.time % 1000)).toISOString() }),
      ...asked("public_metrics", { public_metrics: { like_count: likesOf(post, now()) } }),
      ...asked("lang", { lang: "en" }),
      ...(text.length > 280 && asked("note_tweet", { [`note_${names}`]: { text } })),
    };
  }

  function search(query: Call["query"], found: XPost[]): Reply {
    const size = Number(query.max_results ?? 10);
    if (!(size >= 10 && size <= 100)) return xRefusals.invalid("max_results is not between 10 and 100");
    const scope = Buffer.from([query.query, query.start_time, query.end_time].join()).toString("hex");
    const [tokenScope = scope, afterId, empty] = query.next_token?.split("-") ?? [];
    if (tokenScope !== scope) return xRefusals.invalid("next_token is not valid");
    if (empty) return { body: { meta: { result_count: 0, next_token: `${scope}-${afterId}` } } };

    const rest = found.slice(found.findIndex(({ id }) => id === afterId) + 1);
    const page = rest.slice(0, size);
    const paid = paidByDay.get(dayOf(now())) ?? new Set();
    for (const { id } of page) paid.add(id);
    paidByDay.set(dayOf(now()), paid);
    const next =
      rest.length > size ? `${scope}-${page.at(-1)!.id}${emptyPages && !afterId ? "-empty" : ""}` : undefined;
    const fields = query["tweet.fields"]?.split(",") ?? [];
    const data = page.length > 0 ? page.map((post) => toData(post, fields)) : undefined;
    return { body: { data, meta: { result_count: page.length, next_token: next } } };
  }

  function counts(query: Call["query"], found: XPost[], from: number, to: number): Reply {
    const period = PERIODS[query.granularity ?? "hour"]!;
    countsByDay.set(dayOf(now()), (countsByDay.get(dayOf(now())) ?? 0) + 1);
    const data = [];
    for (let start = from, end, rest = found.length; start < to; start = end) {
      end = Math.min(to, start - (start % period) + period);
      let count = 0;
      for (; rest > 0 && found[rest - 1]!.time < end; rest--) count++;
      data.push({ start: new Date(start).toISOString(), end: new Date(end).toISOString(), [`${names}_count`]: count });
    }
    return { body: { data, meta: { [`total_${names}_count`]: found.length } } };
  }

  const server = await startLoopback(({ path, query, headers: { authorization = "" } }) => {
    const endpoint = /^\/2\/tweets\/(search|counts)\/recent$/.exec(path)?.[1];
    if (endpoint === undefined) return { status: 404, body: { title: "Not Found" } };
    const isSigned = /^OAuth .*oauth_signature=.*oauth_token=/.test(authorization);
    if (authorization !== `Bearer ${bearer}` && !(isSigned && endpoint === "search")) return xRefusals.badToken;
    const [from, to] = [Date.parse(query.start_time!), Date.parse(query.end_time!)];
    if (!query.query || query.query.length > 512) return xRefusals.invalid("The query is not valid");
    if (!(from >= now() - 7 * DAY && from < to)) return xRefusals.invalid("start_time is not valid");
    if (to > now() - 10_000) return xRefusals.invalid("end_time must be 10 seconds before the request");

    const found = postsBetween(from, to).filter(({ isRepost }) => !(isRepost && query.query!.includes("-is:retweet")));
    return endpoint === "search" ? search(query, found) : counts(query, found, from, to);
  });

  return {
    ...server,
    posts,
    /** The settings that point the app at this server. */
    environment: { X_API_URL: server.url, X_BEARER_TOKEN: bearer },
    /** The posts and the requests for counts that were charged for on the UTC day of `time`. */
    charged: (time = now()) => (paidByDay.get(dayOf(time))?.size ?? 0) + (countsByDay.get(dayOf(time)) ?? 0),
    callsTo: (endpoint: "search" | "counts") => server.calls.filter(({ path }) => path.includes(endpoint)),
  };
}
