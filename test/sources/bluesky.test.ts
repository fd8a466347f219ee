import { describe, expect, it, vi } from "vitest";
import { unpack } from "../../shared/storage/pack.js";
import { HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { startBlueskyServer } from "./bluesky-server.js";
import type { Reply } from "./loopback.js";
import { closing, FIRST_RUN, metrics, NOON, steadyPosts, watch } from "./watch.js";

const monitor = { id: "sky", source: { type: "bluesky", query: "azure" }, window: 12, memory: 0, metrics };

async function watchBluesky(options: Parameters<typeof startBlueskyServer>[0] = {}, environment = {}, keys = {}) {
  const bluesky = await closing(startBlueskyServer({ ...options, now: (): number => app.clock.now }));
  const app = watch({
    monitors: [
      { ...monitor, ...keys },
      { ...monitor, id: "second" },
    ],
    environment: { ...bluesky.environment, ...environment },
  });
  return { ...app, bluesky };
}

describe("reading Bluesky", () => {
  it("reads every page, also beyond the depth of its cursors, and likes at the fixed age", async () => {
    const app = await watchBluesky({ posts: steadyPosts(START, NOON, 50), depth: 200 });
    await app.tick();
    expect(await app.counts(START, NOON)).toEqual(Array(12).fill(50));
    await app.runUntil(FIRST_RUN + HOUR);
    expect((await app.points("likes", { from: NOON - HOUR }))[0]!.value).toBeCloseTo(63, 0);
  });

  it("believes no time later than the server's, and takes a post with an odd record or no count of likes", async () => {
    const posts = [
      { time: NOON - MINUTE, likes: 3, record: { text: "Olá", langs: ["pt"], createdAt: "2099-01-01T00:00:00Z" } },
      { time: NOON - 2 * MINUTE, record: { text: 5 } },
    ];
    const app = await watchBluesky({ posts });
    await app.tick();
    expect(app.events()[0]).toMatchObject({ timestamp: iso(NOON - MINUTE), text: "Olá", lang: "pt" });
    expect(await app.points(undefined, { from: NOON - HOUR, to: NOON })).toMatchObject([{ value: 3 }, { value: 2 }]);
  });

  it("backfills all that the monitor remembers", async () => {
    const app = await watchBluesky({ posts: steadyPosts(NOON - 700 * HOUR, NOON, 1) }, {}, { memory: 672 });
    await app.tick();
    expect(await app.counts(0, NOON)).toEqual(Array(672).fill(1));
  });

  it.each([
    ["azure lang:EN", { q: "azure", lang: "en" }],
    ['lang:pt-BR "a lang:en b" c', { q: '"a lang:en b" c', lang: "pt-br" }],
    ['"in lang:en"', { q: '"in lang:en"' }],
    ["lang:en", { q: "lang:en" }],
  ])("passes the language of %s as a parameter", async (query, expected) => {
    const app = await watchBluesky({}, {}, { source: { type: "bluesky", query } });
    app.services.monitors.pop();
    await app.tick();
    const { q, lang } = app.bluesky.calls.at(-1)!.query;
    expect({ q, lang }).toEqual(expected);
  });

  it("stays under 100 logins a day if no session ever holds", async () => {
    const app = await watchBluesky();
    app.services.monitors.pop();
    const forget = (serve: () => Reply): Reply => {
      app.bluesky.faults.push(forget);
      const isLogin = app.bluesky.calls.at(-1)!.path.endsWith("createSession");
      return isLogin ? serve() : { status: 400, body: { error: "ExpiredToken" } };
    };
    app.bluesky.faults.push(forget);
    await app.runUntil(FIRST_RUN + HOUR, 2 * MINUTE);
    expect(app.bluesky.logins()).toBe(4);
  });

  it("shares one login between monitors and instances, refreshes it, and keeps no token readable", async () => {
    const app = await watchBluesky();
    await app.tick();
    app.clock.now += 3 * HOUR;
    const { storage } = app.services;
    const other = watch({ monitors: [monitor], environment: app.bluesky.environment, storage, now: app.clock.now });
    await other.tick();
    await app.tick(app.clock.now + 3 * HOUR);
    expect(app.bluesky.logins()).toBe(1);
    expect(await app.health()).toMatchObject({ state: "ok", lastSuccessAt: iso(app.clock.now) });

    const stored = unpack<string[]>((await storage.state.read("sessions", "bluesky"))!.body);
    expect([...app.lines, ...stored.map((part) => Buffer.from(part, "base64"))].join()).not.toContain("-jwt-");
  });

  it("logs in again once its session is revoked", async () => {
    const app = await watchBluesky();
    await app.tick();
    app.bluesky.refreshTokens.clear();
    expect((await app.tick(FIRST_RUN + 3 * HOUR)).failedSources).toBe(0);
    expect(app.bluesky.logins()).toBe(2);
  });

  it("tries a wrong password once an hour, and a new one at once", async () => {
    const app = await watchBluesky({}, { BLUESKY_APP_PASSWORD: "wrong" });
    await app.runUntil(FIRST_RUN + 90 * MINUTE);
    expect(app.bluesky.logins()).toBe(2);
    expect((await app.health()).message).toMatch(/does not accept the login .* BLUESKY_APP_PASSWORD/);

    const { storage } = app.services;
    const mended = watch({ monitors: [monitor], environment: app.bluesky.environment, storage, now: app.clock.now });
    expect((await mended.tick()).failedSources).toBe(0);
  });

  it("names the settings that are missing", async () => {
    const app = await watchBluesky({}, { BLUESKY_HANDLE: "" });
    await app.tick();
    expect((await app.health()).message).toContain("set BLUESKY_HANDLE and BLUESKY_APP_PASSWORD");
  });

  it.each([
    [{ status: 429, headers: { "ratelimit-reset": String(FIRST_RUN / 1000 + 30) }, body: {} }, /after 12:01:45/],
    [{ status: 400, body: { error: "BadQueryString", message: "Unclosed quote" } }, /Unclosed quote.*source\.query/],
    [{ status: 502, body: "Bad Gateway" }, /fault at Bluesky \(HTTP 502\)/],
    [{ body: { posts: "none" } }, /not what its API documents/],
    ["drop" as const, /No answer came from Bluesky/],
  ])("explains a failure, and carries on: %#", async (reply, message) => {
    const app = await watchBluesky({ posts: steadyPosts(START, NOON, 20) });
    app.services.monitors.pop();
    app.bluesky.faults.push(undefined, undefined, undefined, reply);
    await app.tick();
    expect((await app.health()).message).toMatch(message);
    await app.tick(FIRST_RUN + MINUTE);
    expect(await app.counts(START, NOON)).toEqual(Array(12).fill(20));
  });
});

describe("posts that reach Bluesky's search late", () => {
  const posts = steadyPosts(START - 12 * HOUR, NOON + 4 * HOUR, 60).map((post, index) => ({
    time: post.time + (index % 10 === 9 ? 10 * MINUTE : 0),
    createdAt: post.time,
    text: `Great post ${index}`,
  }));
  const counting = { window: 24, metrics: [metrics[1], { name: "mood", aggregate: "avg", field: "sentiment" }] };

  it("are counted as the backfill counts them, and scored once", async () => {
    const app = await watchBluesky({ posts, lagMs: 2 * MINUTE }, {}, counting);
    app.services.monitors.pop();
    const scoreTexts = vi.spyOn(app.services, "scoreTexts");
    await app.tick();
    await app.runUntil(FIRST_RUN + 2 * HOUR + 20 * MINUTE);

    const points = await app.points(undefined, { from: NOON - 2 * HOUR, to: NOON + 2 * HOUR });
    expect(points.map(({ count }) => count)).toEqual(Array(8).fill(60));
    const scored = scoreTexts.mock.calls.flatMap(([texts]) => texts.map(({ text }) => text));
    expect(scored).toHaveLength(new Set(scored).size);
  });

  it("raise no drop, while a true one is judged once it has been read again", async () => {
    const app = await watchBluesky(
      { posts: posts.filter(({ createdAt }) => createdAt < NOON + HOUR), lagMs: 10 * MINUTE },
      {},
      counting,
    );
    app.services.monitors.pop();
    async function pointAt(time: number, bucket: number) {
      await app.runUntil(time);
      await app.judge();
      return (await app.points("posts", { from: bucket, to: bucket + HOUR }))[0];
    }
    await app.tick();
    expect(await pointAt(FIRST_RUN + HOUR + 15 * MINUTE, NOON)).toMatchObject({ status: "open", isAnomaly: null });
    expect(await pointAt(FIRST_RUN + HOUR + 20 * MINUTE, NOON)).toMatchObject({ status: "normal", value: 60 });
    expect(await pointAt(FIRST_RUN + 2 * HOUR + 20 * MINUTE, NOON + HOUR)).toMatchObject({
      status: "anomaly",
      value: 0,
    });
  });
});
