import { describe, expect, it, vi } from "vitest";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { checkSource } from "../../shared/sources/check-source.js";
import { linkToPost } from "../../shared/sources/link-to-post.js";
import { HOUR, MINUTE, START } from "../rig/pipeline.js";
import { FIRST_RUN, metrics, NOON, oauthKeys, steadyPosts, watch, watchX } from "./watch.js";
import { xRefusals } from "./x-server.js";

const monitorOf = (source: object, id = "other") => parseMonitors({ monitors: [{ id, source, metrics }] })[0]!;
const texts = { type: "texts", texts: ["one", "two", "three"], everySeconds: 1200 };

describe("an ingest run", () => {
  it("moves the cursor only once the events are on the hub", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON, 5) });
    vi.spyOn(app.services.hubs.events, "publish").mockRejectedValueOnce(new Error("The hub is away."));
    await app.tick();
    expect((await app.health()).message).toContain("The hub is away.");
    await app.tick(FIRST_RUN + MINUTE);
    expect(await app.counts(START, NOON)).toEqual(Array(12).fill(5));
    expect((await app.health()).budget!.used).toBe(2 + 60);
  });

  it("lets no slow or failing source hold up another", async () => {
    const app = await watchX({});
    const other = monitorOf(texts);
    app.services.monitors.push(other, monitorOf({ type: "events" }, "pushed"));
    app.x.faults.push(async () => {
      await vi.waitUntil(async () => (await app.health(other)).state === "ok", { timeout: 10_000 });
      return xRefusals.down;
    });
    expect(await app.tick()).toMatchObject({ events: 72 * 3 + 1, failedSources: 1 });
    expect((await app.health()).message).toContain("503");
  });

  it("stops at its deadline, and the next run carries on", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON, 40), source: { dailyBudget: 5000 } });
    app.x.faults.push(undefined, ...Array(2).fill((serve: () => unknown) => ((app.clock.now += 14_000), serve())));
    expect((await app.tick()).events).toBe(140);
    expect((await app.tick(FIRST_RUN + MINUTE)).events).toBe(340);
  });

  it.each([
    ["pages", oauthKeys, { meta: { next_token: "same" } }],
    ["counts", {}, { data: [{ start: "2024-03-04T11:00:00Z", tweet_count: 1 }], meta: { next_token: "same" } }],
  ])("stops paying a service whose %s lead nowhere", async (_name, environment, body) => {
    const app = await watchX({ environment });
    app.x.faults.push(...Array(5).fill({ body }));
    expect((await app.tick()).failedSources).toBe(1);
    expect(app.x.calls).toHaveLength(2);
  });

  it("loops over a list of texts", async () => {
    const app = watch({ monitors: [{ id: "texts", source: texts, window: 12, metrics }] });
    await app.tick();
    app.messages.length = 0;
    await app.runUntil(FIRST_RUN + 80 * MINUTE, 20 * MINUTE);
    expect(app.events().map(({ text }) => text)).toEqual(["two", "three", "one", "two"]);
    expect(await app.counts(NOON - 2 * HOUR, NOON)).toEqual([3, 3]);
  });
});

describe("checking a source", () => {
  const check = async ({ services, monitor }: Awaited<ReturnType<typeof watchX>>) => checkSource(services, monitor);

  it("makes one small request, publishes nothing, and says what it cost", async () => {
    const app = await watchX({ environment: oauthKeys });
    const advice = /^Reading from X works\. The check cost nothing\. OAuth .* With a bearer token/;
    expect(await check(app)).toEqual({ text: expect.stringMatching(advice), isWarning: true });
    app.x.posts.push({ id: "1", time: NOON - 500 });
    expect((await check(app)).text).toContain("$0.005, for 1 post");
    expect((await checkSource(app.services, monitorOf({ type: "events" }))).text).toContain("Nothing is polled");
    expect([app.x.calls.length, app.messages.length, (await app.health()).budget!.used]).toEqual([2, 0, 1]);
    expect((await check(await watchX({ source: { type: "x-counts" } }))).text).toContain("cost $0.005.");
  });

  it.each([
    [0, 1000, /found no posts in the last week\. Check source\.query/],
    [
      20,
      1000,
      /about 480 posts a day\. Every post \(100%\) will be read, for about \$2\.50 a day, \$75\.00 in 30 days/,
    ],
    [110, 1000, /2,640 posts a day.* every 15 minutes.* 30% of them read \(786 posts a day.* \$4\.57 a day.* \$5\.00/],
    [110, 200, /2\.3% of them read \(61 posts a day.* \$0\.80 a day, \$24\.00 in 30 days.* \$1\.00/],
  ])(
    "says from the week's counts what %i posts an hour cost under a budget of %i",
    async (perHour, dailyBudget, text) => {
      const app = await watchX({ posts: steadyPosts(NOON - 168 * HOUR, NOON, perHour), source: { dailyBudget } });
      expect((await check(app)).text).toMatch(text);
      expect([app.x.calls.length, app.messages.length, (await app.health()).budget!.used]).toEqual([1, 0, 1]);
    },
  );

  it("throws what ingest would report", async () => {
    const app = await watchX({ environment: { X_BEARER_TOKEN: "wrong" } });
    await expect(checkSource(app.services, app.monitor)).rejects.toThrow("Copy X_BEARER_TOKEN again");
  });
});

it.each([
  [{ type: "x", query: "a" }, "123", "https://x.com/i/status/123"],
  [{ type: "x", query: "a" }, "../home", undefined],
  [
    { type: "bluesky", query: "a" },
    "at://did:plc:ab/app.bsky.feed.post/3k",
    "https://bsky.app/profile/did:plc:ab/post/3k",
  ],
  [{ type: "bluesky", query: "a" }, "123", undefined],
  [{ type: "mastodon", hashtag: "a" }, "123", "https://mastodon.social/web/statuses/123"],
  [{ type: "mastodon", hashtag: "a", server: "http://127.0.0.1:1" }, "123", undefined],
  [{ type: "demo" }, "123", undefined],
])("links to a post of %o with the id %s", (source, id, link) => {
  expect(linkToPost(monitorOf(source), id)).toBe(link);
});

it.each([
  [{ type: "x", query: "a", pollMinutes: 7 }, "pollMinutes is 7, but it must be one of 1, 2,"],
  [{ type: "x", query: "a", dailyBudget: 5 }, "dailyBudget is 5, but it must be at least 20"],
  [{ type: "mastodon", hashtag: "two words" }, "it must be one hashtag"],
  [{ type: "mastodon", hashtag: "a", server: "http://example.com" }, "a server's name or https address"],
  [{ type: "mastodon", hashtag: "a", tokenSetting: "X_BEARER_TOKEN" }, "starts with MASTODON_"],
  [{ type: "texts", texts: [] }, "it needs at least 1 entry"],
])("refuses the source %o", (source, message) => {
  expect(() => monitorOf(source)).toThrow(message);
});
