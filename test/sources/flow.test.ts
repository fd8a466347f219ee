import { expect, it, onTestFinished, vi } from "vitest";
import { startDev } from "../rig/dev.js";
import { HOUR, iso } from "../rig/pipeline.js";
import { startBlueskyServer } from "./bluesky-server.js";
import { startMastodonServer } from "./mastodon-server.js";
import { closing, metrics, steadyPosts } from "./watch.js";
import { startXServer } from "./x-server.js";

it("takes each service's posts through the built app's timer, hub and aggregator to verdicts", async () => {
  const end = (Math.floor(Date.now() / HOUR) - 2) * HOUR;
  const start = end - 16 * HOUR;
  const posts = steadyPosts(start, end, 15).map((post) => ({ ...post, likes: 4 }));
  const x = await closing(startXServer({ posts, emptyPages: true }));
  const bluesky = await closing(startBlueskyServer({ posts }));
  const mastodon = await closing(startMastodonServer({ posts }));
  const monitors = [
    { type: "x", query: "#Azure", dailyBudget: 5000 },
    { type: "x-counts", query: "#Azure" },
    { type: "bluesky", query: "azure" },
    { type: "mastodon", hashtag: "azure", server: mastodon.url },
  ].map((source) => ({ id: source.type, source, window: 24, memory: 0, metrics }));
  const dev = await startDev({ config: { monitors }, environment: { ...x.environment, ...bluesky.environment } });
  onTestFinished(async () => void (await dev.stop()));

  const series = async (id: string, metric: string) => {
    const url = new URL(`/api/monitors/${id}/series?metric=${metric}&from=${iso(start)}&to=${iso(end)}`, dev.url);
    return ((await (await fetch(url)).json()) as { points: object[] }).points;
  };
  for (const { id } of monitors) {
    const judged = async () =>
      expect((await series(id, "posts")).at(-1), dev.output()).toMatchObject({ status: "normal" });
    await vi.waitFor(judged, { timeout: 90_000, interval: 200 });
    expect(await series(id, "posts")).toMatchObject(Array(16).fill({ value: 15 }));
  }
  expect(await series("x", "likes")).toMatchObject(Array(16).fill({ value: 4, expectedValue: null }));
  expect(dev.output()).toContain("x: counted 240 posts and read 240 events from X.");
  expect(dev.output()).not.toMatch(/loopback-bearer-token|loopback-app-password|-jwt-/);
});
