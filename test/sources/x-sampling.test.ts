import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { cursorPlace } from "../../shared/sources/cursor.js";
import { ingest } from "../../shared/sources/ingest.js";
import { updateDocument } from "../../shared/storage/documents.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { FIRST_RUN, metrics, mortalServices, NOON, oauthKeys, steadyPosts, watchX } from "./watch.js";
import { xRefusals, type XPost } from "./x-server.js";
import { watchSurges } from "./x-surges.js";

const DAY = 24 * HOUR;
const QUARTER = 15 * MINUTE;
const repeated = (value: unknown, times: number) => Array(times).fill(value);
const withText = (text: string, posts: XPost[]) => posts.map((post) => ({ ...post, text }));
const dropAfterServing = (serve: () => unknown) => (serve(), "drop" as const);

it("alerts on a surge within 20 minutes and with its term, late in one day and early in the next", async () => {
  const surges = [
    { from: START + 22 * HOUR + 7 * MINUTE, to: START + 23 * HOUR, term: "zircon" },
    { from: START + 26 * HOUR + 22 * MINUTE, to: START + 27 * HOUR, term: "basalt" },
  ];
  const texts = ["Deployed the app", "Reading about storage", "A good talk today"];
  const times = { from: START + 22 * HOUR, to: START + 27 * HOUR };
  const seen = await watchSurges({ perHour: 110, dailyBudget: 200, ...times, surges, texts, likes: [1], seed: 1 });

  expect(seen).toMatchObject({ hours: 172, wrongHours: [], incomplete: [], failedRuns: 0, otherAlerts: [] });
  expect(seen.surges).toEqual(
    repeated({ passed: true, minutes: expect.toSatisfy((minutes) => minutes <= 20), hasTerm: true }, 2),
  );
});

describe("a query that is too busy to read", () => {
  it("has a week of volume and its verdicts after one request for counts", async () => {
    const app = await watchX({ posts: steadyPosts(NOON - 7 * DAY, NOON, 110), monitor: { memory: 672 } });
    await app.tick();
    await app.judge();

    expect(app.x.callsTo("counts")).toHaveLength(1);
    const points = await app.points("posts", { to: NOON });
    expect(points.map(({ value }) => value)).toEqual(repeated(110, 167));
    expect(points.at(-1)).toMatchObject({ status: "normal" });
    expect(points.at(-1)).not.toHaveProperty("sampleSize");
    expect((await app.coverage()).history).toEqual([[NOON - 167 * HOUR, NOON]]);
    expect(await app.health()).toMatchObject({ state: "ok", sampling: { countMinutes: 15 } });
    expect((await app.health()).sampling!.share).toBeCloseTo(0.3, 1);
  });

  it("is sampled in every hour of the day, within a dollar, with likes at their age and sums to scale", async () => {
    const posts = steadyPosts(START - DAY, START + DAY, 600).map((post) => ({ ...post, text: "Great" }));
    const more = [{ name: "allLikes", aggregate: "sum", field: "favorite" }];
    const app = await watchX({ posts, source: { dailyBudget: 200 }, monitor: { metrics: [...metrics, ...more] } });
    await app.tick(START + MINUTE + 15_000);
    await app.runUntil(START + DAY - MINUTE, QUARTER);

    expect(app.x.charged()).toBeLessThanOrEqual(200);
    expect((await app.health()).budget!.used).toBe(app.x.charged());
    expect(await app.counts(START, START + 23 * HOUR)).toEqual(repeated(600, 23));
    const day = { from: START, to: START + 22 * HOUR };
    const [likes, sums] = [await app.points("likes", day), await app.points("allLikes", day)];
    expect(likes).toHaveLength(22);
    for (const [hour, { value, sampleSize }] of likes.entries()) {
      expect(sampleSize).toSatisfy((size: number) => size >= 1 && size <= 4);
      expect(value).toSatisfy((age: number) => age >= 60 && age <= 77);
      expect(sums[hour]!.value).toBeCloseTo(600 * value!);
    }
  });

  it("spreads a larger sample over the whole of each hour", async () => {
    const app = await watchX({ posts: steadyPosts(START, NOON + HOUR, 5000) });
    await app.tick();
    app.messages.length = 0;
    await app.runUntil(FIRST_RUN + HOUR);
    const times = app.events().map(({ timestamp }) => Date.parse(timestamp) - NOON);
    for (const quarter of [0, 1, 2, 3]) {
      const { length } = times.filter((time) => Math.floor(time / QUARTER) === quarter);
      expect(length).toSatisfy((posts: number) => posts >= 5 && posts <= 14);
    }
    expect(new Set(times.map((time) => Math.floor(time / MINUTE))).size).toBeGreaterThan(13);
  });

  it("saves up for a page when a single second holds more than one", async () => {
    const app = await watchX({ source: { dailyBudget: 200 }, monitor: { metrics: [metrics[1]] } });
    const answer = (serve: () => any) => {
      app.x.faults.push(answer);
      const { path, query } = app.x.calls.at(-1)!;
      const time = Date.parse(query.start_time!);
      if (path.includes("search")) app.x.posts.push(...steadyPosts(time, time + 1000, 72_000));
      const { body } = serve();
      const count = query.granularity === "hour" ? 72_000 : 1200;
      return { body: { ...body, data: body.data.map((item: object) => ({ ...item, tweet_count: count })) } };
    };
    app.x.faults.push(answer);
    await app.tick(START + MINUTE + 15_000);
    await app.runUntil(START + DAY - MINUTE, 2 * QUARTER);

    expect(app.x.charged()).toBeLessThanOrEqual(200 - 30);
    expect(Math.max(...app.events().map(({ timestamp }) => Date.parse(timestamp)))).toBeGreaterThan(START + 18 * HOUR);
  });

  it.each([
    [{ granularity: "minutely", customInterval: 5 }, 5 * MINUTE],
    [{ granularity: "minutely", customInterval: 90 }, 90 * MINUTE],
    [{ granularity: "daily" }, DAY],
  ])("is counted exactly, and never incomplete, in buckets of %o", async (monitor, stepMs) => {
    const app = await watchX({
      posts: steadyPosts(START - 2 * DAY, START + 2 * DAY, 120),
      monitor,
      source: { dailyBudget: 200 },
    });
    await app.tick(START + 23 * HOUR + 21 * MINUTE + 15_000);
    await app.runUntil(START + DAY + 30 * MINUTE);
    await app.judge();

    const expected = repeated((120 * stepMs) / HOUR, Math.ceil((90 * MINUTE) / stepMs));
    expect(await app.counts(START + DAY - expected.length * stepMs, START + DAY)).toEqual(expected);
    expect((await app.points()).filter(({ status }) => status === "incomplete")).toEqual([]);
  });

  it("is cut off as before, and told what would help, where there are no counts", async () => {
    const posts = steadyPosts(START, NOON, 500);
    for (const [options, advice] of [
      [{ environment: oauthKeys }, /OAuth 1\.0a keys cannot ask for counts\. With a bearer token/],
      [{ monitor: { groupBy: "lang" } }, /one monitor for each lang/],
      [{ monitor: { granularity: "daily", customInterval: 7 } }, /six days or less/],
    ] as const) {
      const app = await watchX({ posts, source: { dailyBudget: 200 }, ...options });
      await app.tick();
      expect(await app.health()).toMatchObject({ state: "out-of-budget", message: expect.stringMatching(advice) });
      expect(app.x.callsTo("counts")).toEqual([]);
    }
  });
});

describe("a surge's sample", () => {
  const quiet = withText("calm", steadyPosts(START - DAY, NOON + 12 * HOUR, 120));
  const surge = (from: number, to: number, perHour: number) => withText("storm", steadyPosts(from + 7, to, perHour));

  async function watchWithCeiling(posts: XPost[], readCeilings = async () => () => 150) {
    const app = await watchX({ posts: [...quiet, ...posts], source: { dailyBudget: 200 } });
    /** Resolves to the surge's posts that were read for the first time. */
    async function stormsUntil(end: number) {
      const storms = () => new Set(app.events().flatMap(({ id, text }) => (text === "storm" ? id : []))).size;
      const before = storms();
      for (; app.clock.now < end; app.clock.now += QUARTER) await ingest(app.services, readCeilings);
      return storms() - before;
    }
    return { ...app, stormsUntil };
  }

  it("comes from the burst, however long ago in the bucket, and is on the hub before the count", async () => {
    const app = await watchWithCeiling(surge(NOON + 2 * MINUTE, NOON + 8 * MINUTE, 800));
    expect(await app.stormsUntil(NOON + 40 * MINUTE)).toBeLessThan(5);
    expect(await app.stormsUntil(NOON + 50 * MINUTE)).toBeGreaterThan(12);
    const bodies = app.messages.map(({ body }) => String(body));
    expect(bodies.findLastIndex((body) => body.includes("storm"))).toBeLessThan(
      bodies.findIndex((body) => body.includes('"volume":170')),
    );
  });

  it("is taken once for a surge that lasts, and again when it grows or comes back", async () => {
    const at = (hours: number) => NOON + hours * HOUR;
    const app = await watchWithCeiling([
      ...surge(at(0), at(4), 200),
      ...surge(at(3), at(4), 2000),
      ...surge(at(7), at(8), 200),
    ]);
    expect(await app.stormsUntil(at(1.1))).toBeGreaterThan(10);
    expect(await app.stormsUntil(at(3.1))).toBeLessThan(7);
    expect(await app.stormsUntil(at(4.1))).toBeGreaterThan(15);
    expect(await app.stormsUntil(at(8.1))).toBeGreaterThan(10);
  });

  it("goes by the usual pace if the band cannot be read", async () => {
    const app = await watchWithCeiling(surge(NOON, NOON + HOUR, 400), () => Promise.reject(new Error("Away.")));
    expect(await app.stormsUntil(NOON + HOUR)).toBeGreaterThan(12);
  });
});

describe("the switch between reading and sampling", () => {
  it("makes no step in the middle of a bucket, and goes back once a day has had room", async () => {
    const burst = steadyPosts(NOON + 20 * MINUTE + 1, NOON + 40 * MINUTE + 1, 2400);
    const app = await watchX({
      posts: [...steadyPosts(START - DAY, START + 3 * DAY, 4), ...burst],
      source: { dailyBudget: 300 },
    });
    await app.tick();
    expect((await app.health()).sampling).toBeNull();
    await app.runUntil(FIRST_RUN + HOUR);
    await app.runUntil(FIRST_RUN + 3 * HOUR, QUARTER);
    expect((await app.coverage()).likes).toEqual([[NOON - 75 * MINUTE, NOON + 2 * HOUR]]);
    expect(await app.health()).toMatchObject({ state: "ok", sampling: { countMinutes: 15 } });
    await app.runUntil(START + 2 * DAY + 3 * HOUR + 2 * MINUTE, 3 * HOUR);

    expect(await app.counts(NOON - HOUR, START + 2 * DAY + 2 * HOUR)).toEqual([4, 804, ...repeated(4, 37)]);
    expect((await app.health()).sampling).toBeNull();
    expect(app.lines.filter((line) => line.includes("the budget has"))).toHaveLength(2);
    for (const day of [0, 1, 2]) expect(app.x.charged(START + day * DAY)).toBeLessThanOrEqual(300);
  });

  it("reads likes at their age where a surge's sample goes back over time that was read", async () => {
    const burst = steadyPosts(NOON + 2 * MINUTE + 1, NOON + 3 * MINUTE + 1, 1800);
    const posts = [...steadyPosts(START - DAY, NOON + 3 * HOUR, 12), ...burst];
    const app = await watchX({ posts });
    await app.tick();
    await app.runUntil(FIRST_RUN + 50 * MINUTE);
    const source = { type: "x", query: "#Azure", dailyBudget: 320 };
    app.services.monitors = parseMonitors({ monitors: [{ id: "azure", source, window: 12, memory: 0, metrics }] });
    await app.runUntil(FIRST_RUN + 2 * HOUR);

    expect(app.x.calls.filter(({ query }) => query.start_time!.includes("T12:02"))).toHaveLength(2);
    expect((await app.coverage()).lateLikes).toEqual([[START, NOON - 75 * MINUTE]]);
  });

  it("counts a bucket to its end when the budget is raised in the middle of it", async () => {
    const app = await watchX({ posts: steadyPosts(START - DAY, NOON + 2 * HOUR, 120) });
    await app.tick();
    await app.runUntil(FIRST_RUN + 30 * MINUTE);
    const source = { type: "x", query: "#Azure", dailyBudget: 9000 };
    app.services.monitors = parseMonitors({ monitors: [{ id: "azure", source, window: 12, memory: 0, metrics }] });
    await app.runUntil(FIRST_RUN + 2 * HOUR, QUARTER);

    expect(await app.counts(NOON, NOON + 2 * HOUR)).toEqual([120, 120]);
    const likes = await app.points("likes", { from: NOON, to: NOON + 2 * HOUR });
    expect(likes.map(({ sampleSize }) => sampleSize)).toEqual([expect.any(Number), undefined]);
  });

  it("fills in the hours that a released cursor was blind for", async () => {
    const posts = steadyPosts(START, START + 2 * DAY, 110);
    const app = await watchX({ posts, environment: oauthKeys, source: { pollMinutes: 60, dailyBudget: 120 } });
    await app.tick();
    await app.tick(START + 23 * HOUR + 2 * MINUTE);
    expect((await app.health()).state).toBe("out-of-budget");
    await updateDocument(cursorPlace(app.services.storage, app.monitor), (cursor) =>
      JSON.parse(JSON.stringify({ ...cursor, counted: undefined, confirmed: undefined, sampling: undefined })),
    );

    const { storage } = app.services;
    const upgraded = await watchX({ posts, storage, source: { pollMinutes: 60 } });
    await upgraded.tick(START + DAY + MINUTE + 15_000);
    expect(await upgraded.counts(NOON, START + DAY)).toEqual(repeated(110, 12));
  });
});

describe("a fault while sampling", () => {
  const busy = { posts: steadyPosts(START - DAY, START + 2 * DAY, 120), source: { dailyBudget: 200 } };

  it.each([
    ["is refused", xRefusals.rateLimit(NOON + DAY)],
    ["is lost", dropAfterServing],
  ])("costs no volume if every search %s", async (_name, fault) => {
    const app = await watchX(busy);
    const failSearch = (serve: () => any): any => {
      app.x.faults.push(failSearch);
      if (app.x.calls.at(-1)!.path.includes("counts")) return serve();
      return typeof fault === "function" ? fault(serve) : fault;
    };
    app.x.faults.push(failSearch);
    await app.tick(START + 21 * HOUR + MINUTE + 15_000);
    expect((await app.health()).state).not.toBe("ok");
    await app.runUntil(START + DAY - MINUTE, QUARTER);

    expect(await app.counts(START + 21 * HOUR, START + DAY)).toEqual([120, 120, 90]);
    expect(app.x.callsTo("counts")).toHaveLength(12);
  });

  it("buys counts ever less often while their answers are lost, and then catches up with one", async () => {
    const app = await watchX(busy);
    await app.tick();
    app.x.calls.length = 0;
    app.x.faults.push(...repeated(dropAfterServing, 8));
    await app.runUntil(FIRST_RUN + 89 * MINUTE, MINUTE);
    expect(app.x.calls).toHaveLength(8);

    await app.tick(FIRST_RUN + 2 * HOUR);
    expect(await app.counts(NOON, NOON + 2 * HOUR)).toEqual([120, 120]);
    expect(app.x.callsTo("counts")).toHaveLength(9);
  });

  it("spreads the last of a budget over the rest of the day", async () => {
    const app = await watchX(busy);
    const spend = { day: START, used: 194, held: {}, paidIds: [] };
    await updateDocument(
      { table: app.services.storage.state, partition: "budgets", key: "azure", initial: {} },
      () => spend,
    );
    await app.tick();
    await app.runUntil(START + DAY - MINUTE, QUARTER);
    expect(app.x.charged()).toBeLessThanOrEqual(6);
    expect(await app.counts(NOON, NOON + 9 * HOUR)).toEqual(repeated(120, 9));
  });

  it("counts nothing twice and never shows less than X charged, through crashes and doubled runs", async () => {
    const run = fc.record({ diesAtWrite: fc.nat(12), isWritten: fc.boolean(), isDoubled: fc.boolean() });
    const posts = [
      ...steadyPosts(START - DAY, NOON + 2 * HOUR, 4),
      ...steadyPosts(NOON + 20 * MINUTE + 1, NOON + HOUR + 1, 600),
    ];
    const property = fc.asyncProperty(fc.array(run, { minLength: 6, maxLength: 6 }), async (runs) => {
      const app = await watchX({ posts, source: { dailyBudget: 250 } });
      for (const { diesAtWrite, isWritten, isDoubled } of runs) {
        const dying = mortalServices(app.services, diesAtWrite, isWritten);
        await Promise.all([ingest(dying), isDoubled && ingest(dying)]);
        expect((await app.health()).budget!.used).toBeGreaterThanOrEqual(app.x.charged());
        app.clock.now += 10 * MINUTE;
      }
      await app.tick(FIRST_RUN + 2 * HOUR);
      expect(await app.counts(NOON - 2 * HOUR, NOON + 2 * HOUR)).toEqual([4, 4, 404, 4]);
      expect((await app.health()).budget!.used).toBeLessThanOrEqual(250);
    });
    await fc.assert(property, { seed: 5, numRuns: 4 });
  });
});

describe("an estimate from a sample", () => {
  const estimates = [
    { name: "likes", aggregate: "avg", field: "favorite" },
    { name: "allLikes", aggregate: "sum", field: "favorite" },
    { name: "liked", aggregate: "count", where: { isLiked: true } },
  ];

  /** Thirty ordinary hours of a thousand posts with a sample of six, and then one with these likes. */
  async function anomaliesOf(likes: number[], volume = 1000) {
    const app = createPipeline({
      monitors: [{ id: "m", source: { type: "events" }, metrics: estimates }],
      now: START + 32 * HOUR,
    });
    const hours = [...Array.from({ length: 30 }, (_, hour) => [3, 4, 5, 5, 6, 4 + (hour % 3)]), likes];
    await app.send(
      hours.flatMap((sample, hour) => {
        const timestamp = iso(START + hour * HOUR);
        return [
          ...sample.map((favorite) => ({ timestamp, favorite, isLiked: favorite > 99 })),
          { timestamp, spikewatch: { volume } },
        ];
      }),
    );
    await app.judge();
    const points = await app.points(undefined, { from: START + 30 * HOUR, to: START + 31 * HOUR });
    return points.filter(({ isAnomaly }) => isAnomaly).map(({ metric }) => metric);
  }

  it("is no anomaly on the word of one post, unless every post was read", async () => {
    expect(await anomaliesOf([3, 4, 5, 5, 6, 900])).toEqual([]);
    expect(await anomaliesOf([900])).toEqual([]);
    expect(await anomaliesOf([3, 4, 5, 5, 6, 900], 6)).toEqual(expect.arrayContaining(["likes", "allLikes"]));
  });

  it("is one in either direction when the posts agree", async () => {
    expect(await anomaliesOf([3, 400, 500, 500, 600, 900])).toEqual(["likes", "allLikes", "liked"]);
    expect(await anomaliesOf([0, 0, 0, 0, 0, 0])).toEqual(["likes", "allLikes"]);
  });
});
