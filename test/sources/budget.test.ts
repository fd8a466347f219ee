import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { ingest } from "../../shared/sources/ingest.js";
import { HOUR, MINUTE, START } from "../rig/pipeline.js";
import { FIRST_RUN, metrics, mortalServices, NOON, oauthKeys, steadyPosts, watchX } from "./watch.js";

const DAY = 24 * HOUR;
const hourly = { pollMinutes: 60 };

describe("the daily budget", () => {
  it.each([
    [400, oauthKeys],
    [700, {}],
  ])(
    "of %i serves the live stream first, and backfills from the newest bucket over the next days",
    async (dailyBudget, environment) => {
      const from = NOON - 48 * HOUR;
      const posts = steadyPosts(from, NOON + 54 * HOUR, 10);
      const app = await watchX({ posts, source: { ...hourly, dailyBudget }, monitor: { window: 48 }, environment });
      await app.tick();
      expect(await app.postsRead(NOON - 12 * HOUR, NOON)).toEqual(Array(12).fill(10));
      expect(app.events().length).toBeLessThan(dailyBudget - 12 * 10);
      expect(app.lines.join()).toContain("Older posts wait for spare budget.");

      while (app.clock.now < NOON + 54 * HOUR) {
        await app.tick(app.clock.now + HOUR);
        expect(await app.health()).toMatchObject({ state: "ok", budget: { used: app.x.charged() } });
        expect(app.x.charged()).toBeLessThanOrEqual(dailyBudget);
      }
      expect(await app.postsRead(from, NOON + 54 * HOUR)).toEqual(Array(102).fill(10));
      expect(await app.counts(from, NOON + 54 * HOUR)).toEqual(Array(102).fill(10));
    },
  );

  it("leaves incomplete buckets when it runs out without counts, still reads their likes, and is live again at midnight", async () => {
    const app = await watchX({
      posts: steadyPosts(START, NOON + DAY, 50),
      source: { ...hourly, dailyBudget: 210 },
      environment: oauthKeys,
    });
    await app.tick();
    await app.runUntil(NOON + 11 * HOUR + 2 * MINUTE, HOUR);
    expect(app.x.charged()).toBe(200);
    expect(await app.tick()).toMatchObject({ failedSources: 0, budgetLeft: 0 });
    expect((await app.health()).state).toBe("out-of-budget");
    expect(app.lines.filter((line) => line.includes("budget of 210 posts is spent"))).toHaveLength(1);
    expect((await app.coverage()).likes).toEqual([[NOON - HOUR, NOON + 3 * HOUR]]);

    await app.runUntil(START + DAY + 2 * HOUR + 2 * MINUTE, HOUR);
    await app.judge();
    expect((await app.health()).state).toBe("ok");
    expect(await app.counts(START + DAY, START + DAY + 2 * HOUR)).toEqual([50, 50]);
    const gap = await app.points("posts", { from: NOON + 3 * HOUR, to: NOON + 11 * HOUR });
    expect(gap).toMatchObject(Array(8).fill({ status: "incomplete", value: null }));
  });

  it("does not spend a new day's budget on the daily bucket that the last one left unfinished", async () => {
    const posts = [...steadyPosts(NOON, NOON + 6 * HOUR, 100), ...steadyPosts(NOON + 6 * HOUR, NOON + 2 * DAY, 2)];
    const app = await watchX({
      posts,
      source: { ...hourly, dailyBudget: 200 },
      monitor: { granularity: "daily" },
      environment: oauthKeys,
    });
    await app.tick();
    await app.tick(FIRST_RUN + 6 * HOUR);
    await app.tick(START + DAY + 15_000);
    await app.tick(FIRST_RUN + DAY);
    expect((await app.health()).state).toBe("ok");
  });

  it("counts a post that first shows up in the second reading", async () => {
    const app = await watchX({ posts: steadyPosts(NOON - HOUR, NOON, 10), source: hourly });
    await app.tick();
    app.x.posts.push({ id: "1", time: NOON - MINUTE });
    await app.tick(FIRST_RUN + HOUR);
    expect((await app.health()).budget!.used).toBe(1 + 11);
  });

  it("books a page whose answer was lost, and probes with small ones after that", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON, 200), environment: oauthKeys });
    app.x.faults.push(...Array(3).fill((serve: () => unknown) => (serve(), "drop")));
    await app.runUntil(FIRST_RUN + 15 * MINUTE);
    expect(app.x.charged()).toBe(100);
    expect((await app.health()).budget!.used).toBe(120);
  });

  it("is not granted again by a change to the monitor", async () => {
    const source = { type: "x", query: "#Other", dailyBudget: 50 };
    const app = await watchX({
      posts: steadyPosts(START, NOON, 200),
      source: { dailyBudget: 50 },
      environment: oauthKeys,
    });
    await app.tick();
    app.services.monitors = parseMonitors({ monitors: [{ id: "azure", source, customInterval: 2, metrics }] });
    expect(await app.tick()).toMatchObject({ events: 0, budgetLeft: 0 });
  });

  it("never shows less than X charged, and loses no post, through crashes and doubled runs", async () => {
    const run = fc.record({ diesAtWrite: fc.nat(14), isWritten: fc.boolean(), isDoubled: fc.boolean() });
    const property = fc.asyncProperty(fc.array(run, { minLength: 3, maxLength: 5 }), async (runs) => {
      const app = await watchX({ posts: steadyPosts(START, NOON + HOUR, 20), source: { dailyBudget: 2000 } });
      for (const { diesAtWrite, isWritten, isDoubled } of runs) {
        const dying = mortalServices(app.services, diesAtWrite, isWritten);
        await Promise.all([ingest(dying), isDoubled && ingest(dying)]);
        expect((await app.health()).budget!.used).toBeGreaterThanOrEqual(app.x.charged());
        app.clock.now += 3 * MINUTE;
      }
      await app.tick(FIRST_RUN + HOUR);
      expect(await app.counts(START, NOON + HOUR)).toEqual(Array(13).fill(20));
      expect(await app.postsRead(START, NOON + HOUR)).toEqual(Array(13).fill(20));
    });
    await fc.assert(property, { seed: 5, numRuns: 10 });
  });
});
