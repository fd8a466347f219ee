import { describe, expect, it, onTestFinished, vi } from "vitest";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { FIRST_RUN, metrics, NOON, oauthKeys, steadyPosts, watchX } from "./watch.js";
import { xId, xRefusals } from "./x-server.js";

const DAY = 24 * HOUR;
const repeated = (value: unknown, times: number) => Array(times).fill(value);

describe("reading X", () => {
  it("backfills one window through every page, an empty one included, and leaves out reposts", async () => {
    const reposts = steadyPosts(START + 1000, NOON, 3).map((post) => ({ ...post, isRepost: true }));
    const app = await watchX({ posts: [...steadyPosts(START - DAY, NOON, 25), ...reposts], emptyPages: true });

    expect(await app.tick()).toEqual({ events: 300, failedSources: 0, budgetLeft: 699 });
    expect(await app.counts(0, NOON)).toEqual(repeated(25, 12));
    expect(await app.coverage()).toMatchObject({ read: [[START, NOON]], history: [[START, NOON]] });
    expect(app.x.calls[0]!.query.query).toBe("(#Azure) -is:retweet");
    expect(app.lines).toEqual(["azure: counted 300 posts and read 300 events from X."]);
  });

  it("backfills no further than X keeps posts, from the start of a bucket", async () => {
    const app = await watchX({ monitor: { granularity: "daily" } });
    await app.tick();
    expect((await app.coverage()).read).toEqual([[START - 6 * DAY, NOON]]);
  });

  it("asks and logs nothing between polls, and reads a bucket's end before detection runs", async () => {
    const app = await watchX({ monitor: { metrics: [metrics[1]] }, source: { pollMinutes: 30 } });
    await app.tick();
    app.x.calls.length = 0;
    await app.runUntil(NOON + HOUR + 2 * MINUTE, MINUTE);
    expect(app.x.calls.map(({ query }) => query.end_time)).toEqual(["2024-03-04T12:30:00Z", "2024-03-04T13:00:00Z"]);
    expect(app.lines).toEqual([]);
    expect(await app.coverage()).toMatchObject({ read: [[START, NOON + HOUR]], history: [[START, NOON]] });
  });

  it.each(["tweet", "post"] as const)("reads long text, and counts an edit once, under %s names", async (names) => {
    const [written, edited] = [NOON - 2 * MINUTE + 678, NOON + 3 * MINUTE];
    const text = `Q&A <3 ${"long ".repeat(80)}`;
    const posts = [
      { id: xId(written), time: written, likes: 1, text },
      { id: xId(edited), time: edited, likes: 7, editOf: xId(written) },
    ];
    const app = await watchX({ posts, names });
    await app.tick();
    await app.tick(FIRST_RUN + 5 * MINUTE);

    const first = { id: xId(written), timestamp: iso(written - 678), lang: "en" };
    expect(app.events()).toMatchObject([
      { ...first, favorite: 1, text },
      { ...first, favorite: 7 },
    ]);
    expect((await app.points("posts")).reduce((sum, { count }) => sum + count, 0)).toBe(1);
  });

  it("signs its requests with the four OAuth keys, and says once that a bearer token would do better", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON, 1), environment: oauthKeys });
    expect((await app.tick()).events).toBe(12);
    expect(app.x.calls[0]!.headers.authorization).toMatch(/oauth_consumer_key="k1".*oauth_token="k2"/);
    await app.tick(FIRST_RUN + 5 * MINUTE);
    expect(app.lines.filter((line) => line.includes("With a bearer token"))).toHaveLength(1);
  });

  it("neither reuses a page token nor mixes the posts of two queries in a bucket", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON, 30), environment: oauthKeys });
    app.x.faults.push(undefined, undefined, xRefusals.rateLimit(FIRST_RUN + 10 * MINUTE));
    await app.tick();
    const source = { type: "x", query: "#Other" };
    app.services.monitors = parseMonitors({ monitors: [{ id: "azure", source, window: 12, metrics }] });
    app.x.calls.length = 0;

    expect((await app.tick(FIRST_RUN + 5 * MINUTE)).failedSources).toBe(0);
    expect(app.x.calls.filter(({ query }) => query.start_time!.includes("T11:"))).toEqual([]);
    expect((await app.coverage()).read).toEqual([[START, NOON + 5 * MINUTE]]);
    expect(app.lines.join()).toContain("the source has changed");
  });
});

describe("likes", () => {
  it("are judged only as read at the fixed age, and X charges nothing for that reading", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON + 4 * HOUR, 12) });
    await app.tick();
    await app.runUntil(NOON + 3 * HOUR + 2 * MINUTE);
    await app.judge();

    const likes = await app.points("likes", { from: NOON - HOUR, to: NOON + 3 * HOUR });
    expect(likes.slice(0, 3).map(({ value }) => value)).toEqual([66, 66, 66]);
    expect(likes[3]!.status).toBe("open");
    expect(await app.coverage()).toMatchObject({
      lateLikes: [[START, NOON - 75 * MINUTE]],
      likes: [[NOON - 75 * MINUTE, NOON + 2 * HOUR]],
    });
    expect(app.x.charged()).toBe(1 + 15 * 12);
    expect((await app.health()).budget).toEqual({ limit: 1000, used: 1 + 15 * 12 });
  });

  it("are shown but not judged for the time of an outage, whose volume is caught up", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON + 9 * HOUR, 12) });
    await app.tick();
    await app.runUntil(FIRST_RUN + HOUR, 15 * MINUTE);
    await app.tick(FIRST_RUN + 6 * HOUR);
    await app.judge();

    const range = { from: NOON + HOUR, to: NOON + 4 * HOUR };
    const likes = await app.points("likes", range);
    expect(likes.map(({ status }) => status)).toEqual(repeated("incomplete", 3));
    expect(likes[0]!.value).toBeGreaterThan(240);
    expect(await app.points("posts", range)).toMatchObject(repeated({ value: 12, status: "normal" }, 3));
  });

  it("never claims the time that X has dropped during a long outage", async () => {
    const app = await watchX({});
    await app.tick();
    expect((await app.tick(FIRST_RUN + 9 * DAY)).failedSources).toBe(0);
    expect((await app.coverage()).read).toEqual([
      [START, NOON],
      [NOON + 2 * DAY + HOUR, NOON + 9 * DAY],
    ]);
  });
});

describe("a failure at X", () => {
  it.each([
    ["the monthly cap", xRefusals.monthlyCap, /monthly cap\. Raise/],
    ["no credit", xRefusals.noCredit, /no credit left\. Buy/],
    ["the spending cap", xRefusals.spendingCap, /reached its spending cap .* Raise it/],
    ["a bad token", xRefusals.badToken, /does not accept the credentials\. Copy X_BEARER_TOKEN/],
    ["no access", xRefusals.forbidden, /forbids this app/],
    ["a bad query", xRefusals.invalid("bad\nloopback-bearer-token"), /\(HTTP 400: bad …\)\. Check source\.query/],
    ["an outage", xRefusals.down, /fault at X \(HTTP 503/],
    ["errors in place of posts", { body: { errors: [{ title: "Oops", detail: "Try later" }] } }, /200: Try later/],
    ["a proxy's page", { body: "<h1>Sign in</h1>" }, /not what its API documents/],
    ["a dropped connection", "drop" as const, /No answer came from X \(ECONNRESET\)/],
  ])("has its own message, and the next run carries on: %s", async (_name, reply, message) => {
    const app = await watchX({ posts: steadyPosts(START, NOON, 30), source: { dailyBudget: 2000 } });
    app.x.faults.push(undefined, undefined, undefined, reply);
    expect((await app.tick()).failedSources).toBe(1);
    expect(await app.health()).toMatchObject({ state: "failing", message: expect.stringMatching(message) });
    expect(app.events()).toHaveLength(130);

    await app.tick(FIRST_RUN + MINUTE);
    expect(await app.health()).toMatchObject({ state: "ok", message: null, troubleSince: null });
    expect(await app.postsRead(START, NOON)).toEqual(repeated(30, 12));
    expect(app.lines.join()).not.toContain(app.x.environment.X_BEARER_TOKEN);
  });

  it("waits for a rate limit's reset, and goes on with the next page", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON, 30), environment: oauthKeys });
    app.x.faults.push(undefined, undefined, xRefusals.rateLimit(FIRST_RUN + 150_000));
    await app.tick();
    await app.runUntil(FIRST_RUN + 2 * MINUTE, MINUTE);
    expect(app.x.calls).toHaveLength(3);
    expect(await app.health()).toMatchObject({ state: "rate-limited", message: expect.stringMatching(/12:03:45/) });

    await app.tick(FIRST_RUN + 3 * MINUTE);
    expect(app.x.calls[3]!.query).toEqual(app.x.calls[2]!.query);
    expect(app.events()).toHaveLength(360);
  });

  it.each([
    [{ X_BEARER_TOKEN: "" }, /set X_BEARER_TOKEN, or X_API_KEY, X_API_SECRET, X_ACCESS_TOKEN, X_ACCESS_SECRET\./],
    [{ X_BEARER_TOKEN: "", X_API_KEY: "k", X_API_SECRET: "s" }, /or X_ACCESS_TOKEN, X_ACCESS_SECRET\./],
    [{ X_API_URL: "not a URL" }, /X_API_URL must be a URL/],
  ])("is logged once and costs nothing when a setting is wrong: %o", async (environment, message) => {
    const app = await watchX({ environment });
    await app.runUntil(FIRST_RUN + 20 * MINUTE);
    expect(app.lines).toEqual([expect.stringMatching(message)]);
    expect(await app.health()).toMatchObject({ troubleSince: iso(FIRST_RUN + 5 * MINUTE), budget: { used: 0 } });
  });

  it("gives up on an answer that never comes", async () => {
    const app = await watchX({});
    vi.useFakeTimers({ toFake: ["setTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    app.x.faults.push(() => new Promise(() => vi.advanceTimersByTime(15_000)));
    await app.tick();
    expect((await app.health()).message).toContain("timed out");
  });
});

describe("X's counts", () => {
  const counting = { source: { type: "x-counts" }, posts: steadyPosts(START, NOON + DAY, 200) };

  it("give the volume for one request an hour", async () => {
    const app = await watchX(counting);
    await app.tick();
    app.x.calls.length = 0;
    await app.runUntil(FIRST_RUN + DAY, 30 * MINUTE);
    expect(app.x.calls).toHaveLength(24);
    expect(await app.counts(START, NOON + DAY)).toEqual(repeated(200, 36));
    expect(await app.health()).toMatchObject({ state: "ok", budget: null });
  });

  it("cost no more for finer buckets", async () => {
    const app = await watchX({ ...counting, names: "post", monitor: { granularity: "minutely", customInterval: 15 } });
    await app.tick();
    app.x.calls.length = 0;
    await app.runUntil(FIRST_RUN + HOUR);
    expect(app.x.calls).toHaveLength(1);
    expect(await app.counts(NOON, NOON + HOUR)).toEqual(repeated(50, 4));
  });

  it("are bought ever less often while the hub is down", async () => {
    const app = await watchX(counting);
    app.services.hubs.events.publish = () => Promise.reject(new Error("The hub is away."));
    await app.runUntil(FIRST_RUN + 2 * HOUR, MINUTE);
    expect(app.x.calls).toHaveLength(7);
  });

  it("are asked for again a minute after a refusal, which is free", async () => {
    const app = await watchX(counting);
    app.x.faults.push(...Array(4).fill(xRefusals.noCredit));
    await app.runUntil(FIRST_RUN + 5 * MINUTE, MINUTE);
    expect(await app.counts(START, NOON)).toEqual(repeated(200, 12));
  });

  it("need a bearer token", async () => {
    const app = await watchX({ ...counting, environment: { X_BEARER_TOKEN: "", X_API_KEY: "k" } });
    await app.tick();
    expect((await app.health()).message).toContain("only for a bearer token");
  });
});
