import { describe, expect, it } from "vitest";
import { checkSource } from "../../shared/sources/check-source.js";
import { HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { startMastodonServer } from "./mastodon-server.js";
import { closing, FIRST_RUN, metrics, NOON, steadyPosts, watch } from "./watch.js";

async function watchMastodon(
  options: Parameters<typeof startMastodonServer>[0],
  keys = {},
  environment = {},
  memory = 0,
) {
  const mastodon = await closing(startMastodonServer({ ...options, now: (): number => app.clock.now }));
  const source = { type: "mastodon", hashtag: "#café", server: `${mastodon.url}/`, ...keys };
  const app = watch({ monitors: [{ id: "toots", source, window: 12, memory, metrics }], environment });
  return { ...app, mastodon };
}

describe("reading Mastodon", () => {
  it("reads every page, short ones too, and likes at the fixed age", async () => {
    const hidden = steadyPosts(START + 1, NOON, 5).map((post) => ({ ...post, isHidden: true }));
    const app = await watchMastodon({ posts: [...steadyPosts(START - HOUR, NOON + HOUR, 60), ...hidden] });
    await app.tick();
    await app.runUntil(FIRST_RUN + HOUR);
    expect(await app.counts(0, NOON + HOUR)).toEqual(Array(13).fill(60));
    expect((await app.points("likes", { from: NOON - HOUR }))[0]!.value).toBe(64);
    expect(app.mastodon.calls[0]!.path).toBe("/api/v1/timelines/tag/caf%C3%A9");
  });

  it("backfills its memory without using up the rate limit that the live stream needs", async () => {
    const app = await watchMastodon({ posts: steadyPosts(NOON - 48 * HOUR, NOON + HOUR, 5) }, {}, {}, 48);
    const nearLimit = (serve: () => any) => ({ ...serve(), headers: { "x-ratelimit-remaining": "100" } });
    app.mastodon.faults.push(undefined, undefined, nearLimit, nearLimit);
    await app.tick();
    expect(app.mastodon.calls).toHaveLength(3);
    await app.tick(FIRST_RUN + 5 * MINUTE);
    expect(await app.counts(NOON, NOON + HOUR)).toEqual([1]);
    await app.tick(FIRST_RUN + 15 * MINUTE);
    expect(await app.counts(0, NOON)).toEqual(Array(48).fill(5));
  });

  it("warns of a timeline without any post, but not of a quiet one", async () => {
    const [empty, quiet] = [await watchMastodon({}), await watchMastodon({ posts: [{ time: START + HOUR }] })];
    const warning = /no posts with #café.* misspelt hashtag.* closed/;
    expect(await checkSource(empty.services, empty.monitor)).toEqual({
      text: expect.stringMatching(warning),
      isWarning: true,
    });
    expect(await checkSource(quiet.services, quiet.monitor)).toEqual({ text: expect.stringContaining("works") });
    for (const app of [empty, quiet]) await app.runUntil(FIRST_RUN + 10 * MINUTE);
    expect(empty.lines).toEqual([expect.stringMatching(warning)]);
    expect(quiet.lines.join()).not.toMatch(warning);
  });

  it("turns HTML into text, and counts a post from another server when it arrives", async () => {
    const text = '<p>It&#39;s <a href="/tags/up">#<span>up</span></a> &amp; fast<br>again</p><p>&lt;3</p>';
    const app = await watchMastodon({ posts: [{ time: NOON - MINUTE, writtenAt: START - HOUR, text }] });
    await app.tick();
    expect(app.events()).toMatchObject([{ timestamp: iso(NOON - MINUTE), text: "It's #up & fast\nagain\n<3" }]);
  });

  it.each([
    [undefined, "right", /only after a login .* source\.tokenSetting/],
    ["MASTODON_TOKEN", "", /is missing: set MASTODON_TOKEN/],
    ["MASTODON_TOKEN", "wrong", /does not accept the token in MASTODON_TOKEN/],
    ["MASTODON_TOKEN", "right", /^ok$/],
  ])("sends a token only where the monitor names one: %s, %s", async (tokenSetting, token, message) => {
    const app = await watchMastodon({ token: "right" }, { tokenSetting }, { MASTODON_TOKEN: token });
    await app.tick();
    const health = await app.health();
    expect(health.message ?? health.state).toMatch(message);
  });

  it.each([
    [{ status: 429, headers: { "x-ratelimit-reset": iso(FIRST_RUN + 30_000) }, body: {} }, /after 12:01:45/],
    [{ status: 404, body: "Not here" }, /Check source\.server/],
    [{ status: 503, body: "Back soon" }, /fault at 127\.0\.0\.1/],
    [{ body: "<h1>Welcome</h1>" }, /not what its API documents/],
  ])("explains a failure, and carries on: %#", async (reply, message) => {
    const app = await watchMastodon({ posts: steadyPosts(START, NOON, 20) });
    app.mastodon.faults.push(undefined, undefined, reply);
    await app.tick();
    expect((await app.health()).message).toMatch(message);
    await app.tick(FIRST_RUN + MINUTE);
    expect(await app.counts(START, NOON)).toEqual(Array(12).fill(20));
  });
});
