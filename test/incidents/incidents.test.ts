import { describe, expect, it } from "vitest";
import { acknowledgeIncident, snoozeIncident } from "../../shared/incidents/attend-incident.js";
import { pruneAlerts } from "../../shared/alerts/prune-alerts.js";
import { publishEvents } from "../../shared/events/publish-events.js";
import { storageKey } from "../../shared/monitors/monitor.js";
import { readFreshVerdicts } from "../../shared/verdicts/fresh-verdicts.js";
import { shardOf } from "../../shared/series/shards.js";
import { writeDocument } from "../../shared/storage/documents.js";
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectBetweenHours } from "../../shared/app/detect-incidents.js";
import { iso, MINUTE } from "../rig/pipeline.js";
import { FIRST, heat, hour, span, watch } from "../rig/watch.js";

const normal = (hours: number) => Array<number>(hours).fill(20);

describe("a run of anomalous buckets", () => {
  it("is one incident that opens, keeps its peak and resolves, with one message for each end", async () => {
    const { live, tick, incidents, events, receiver, lines, services, monitor } = await watch();
    await live(40);
    const [opened] = await incidents();
    expect(opened).toMatchObject({ ...span(0), state: "open", kind: "anomaly", metric: "heat", history: false });
    expect(opened!.summary).toMatch(/^m: heat 40 at 12:00 UTC, expected [\d.]+ to [\d.]+\.$/);

    await live(9000, 8000, 20, 20);
    await tick();
    expect(await incidents()).toMatchObject([{ id: opened!.id, ...span(0, 3), peak: { value: 9000 } }]);
    expect(events()).toEqual(["opened", "resolved"]);
    expect(receiver.taken.map(({ json }) => json.title)).toEqual(["m: unusual heat", "Resolved: m: unusual heat"]);
    expect(lines.filter((line) => line.includes('"record":"incident"'))).toHaveLength(2);
    expect((await readFreshVerdicts(services.storage, shardOf(monitor, "")).next()).done).toBe(true);
  });

  it("sends both messages, in order, when it came and went between two runs", async () => {
    const { pass, tick, events, receiver } = await watch();
    await pass(100, 20);
    await tick();
    expect(events()).toEqual(["opened", "resolved"]);
    expect(receiver.taken[0]!.json.title).toBe("Already over: m: unusual heat");
  });

  it("goes on across empty buckets, and ends after twelve of them", async () => {
    const { live, incidents, events, receiver } = await watch();
    await live(100, null, null, 1000, ...Array(11).fill(null));
    expect(await incidents()).toMatchObject([span(0)]);
    await live(null);
    expect(await incidents()).toMatchObject([{ ...span(0, 4), resolution: "no-data" }]);
    expect(events()).toEqual(["opened", "resolved"]);
    expect(receiver.taken[1]!.json).toMatchObject({
      title: "No data: m: unusual heat",
      text: expect.stringContaining("m, heat: No data for 12 hours, so it may not be over. The last value was 1,000."),
    });
  });

  it("says why, in one message for all the metrics that turned", async () => {
    const metrics = [
      { name: "posts", aggregate: "count" },
      { name: "mood", aggregate: "avg", field: "mood", direction: "down" },
      heat,
    ];
    const fields = (index: number) => ({ mood: 0.6 + (index % 3) / 100, text: "cloud pricing" });
    const { live, reading, incidents, receiver } = await watch({ monitor: { title: "#Azure", metrics }, fields });
    const text = (n: number) => (n % 2 ? "cloud outage" : "cloud login outage");
    await live(
      Array.from({ length: 412 }, (_, n) =>
        reading(FIRST, 20, undefined, { id: `${n}`, mood: 0.21, text: text(n), favorite: n }),
      ),
    );

    const posts = (await incidents()).find(({ metric }) => metric === "posts")!;
    expect(posts.summary).toMatch(
      /^#Azure: 412 posts at 12:00 UTC, expected 0 to \d+\. Mood fell to 0\.21\. Rising: outage, login\.$/,
    );
    expect(posts.reasons.posts.map(({ likes }) => likes)).toEqual([411, 410, 409]);
    expect(posts.reasons.metrics.map(({ metric }) => metric)).toEqual(["mood", "heat"]);
    expect(receiver.taken).toHaveLength(1);
    expect(receiver.taken[0]!.json.incidentIds).toHaveLength(2);
  });
});

describe("late events", () => {
  it("extend an incident backwards under the same id", async () => {
    const { live, correct, incidents, events } = await watch();
    await live(20, 1000);
    const [{ id }] = (await incidents()) as [any];
    await correct(FIRST, 100);
    expect(await incidents()).toMatchObject([{ id, ...span(0) }]);
    expect(events()).toEqual(["opened"]);
  });

  it("join two incidents into the one that is still open", async () => {
    const { live, correct, incidents, events } = await watch();
    await live(100, 20, 10_000);
    const [{ id }] = (await incidents()) as [any];
    await correct(FIRST + 1, 1000);
    await live(20);
    expect(await incidents()).toMatchObject([{ id, ...span(0, 3) }]);
    expect(events()).toEqual(["opened", "resolved", "opened", "resolved"]);
  });

  it("split an incident, whose id stays with the part that goes on", async () => {
    const { live, correct, incidents, receiver } = await watch();
    await live(100, 1000, 10_000);
    const [{ id }] = (await incidents()) as [any];
    await correct(FIRST + 1, 20);
    expect(await incidents()).toMatchObject([{ id, ...span(2) }, span(0, 1)]);
    expect(receiver.taken.filter(({ json }) => json.incidentIds.includes(id))).toHaveLength(1);
  });

  it("reopen an incident, also for a destination whose least severity it no longer has", async () => {
    const { live, send, reading, tick, titles, incidents } = await watch({
      monitor: { alerts: [{ type: "webhook", minSeverity: 0.99 }] },
    });
    await live(1e6, 20);
    await send([reading(FIRST, 40), reading(FIRST + 1, 40)]);
    await tick();
    expect(await incidents()).toMatchObject([{ ...span(0), resolution: null, ending: null }]);
    await live(20);
    expect(titles()).toEqual(["", "Resolved: ", "Reopened: ", "Resolved: "].map((label) => `${label}m: unusual heat`));
  });

  it("withdraw an incident, and say so when they bring it back", async () => {
    const { live, correct, incidents, events, receiver } = await watch();
    await live(100);
    const [{ id }] = (await incidents()) as [any];
    await correct(FIRST, 20);
    expect(await incidents()).toEqual([]);
    expect(receiver.taken[1]!.json).toMatchObject({
      title: "Withdrawn: m: unusual heat",
      incidents: [{ resolution: "withdrawn", retracted: true }],
    });
    await correct(FIRST, 100);
    await live(20);
    expect(await incidents()).toMatchObject([{ id, ...span(0, 1) }]);
    expect(events()).toEqual(["opened", "resolved", "opened", "resolved"]);
    expect(receiver.taken[2]!.json.title).toBe("Reopened: m: unusual heat");
    expect(new Set(receiver.taken.map(({ json }) => json.id)).size).toBe(4);
  });
});

describe("who hears of it", () => {
  it("nobody, for history and in a replay", async () => {
    const old = await watch();
    await old.correct(30, 100);
    expect(await old.incidents()).toMatchObject([{ history: true, start: iso(hour(30)), end: iso(hour(31)) }]);
    const replay = await watch({ environment: (url) => ({ WEBHOOK_URL: url, SPIKEWATCH_LOCAL: "replay" }) });
    await replay.live(100, 20);
    expect(await replay.incidents()).toMatchObject([{ history: true }]);
    expect([...old.receiver.requests, ...replay.receiver.requests]).toEqual([]);
  });

  it("a destination, once its least severity is reached, and only then of the resolution", async () => {
    const { live, events, incidents } = await watch({ monitor: { alerts: [{ type: "webhook", minSeverity: 0.99 }] } });
    await live(40, ...normal(3), 60);
    expect(await incidents()).toHaveLength(2);
    expect(events()).toEqual([]);
    await live(1e6, 20);
    expect(events()).toEqual(["opened", "resolved"]);
  });

  it("nobody during a snooze, but of what is still open when it ends", async () => {
    const { live, tick, events, incidents, services } = await watch();
    await live(100);
    const [{ id }] = (await incidents()) as [any];
    await snoozeIncident(services, id, 600);
    await live(20, 1000, 20, 10_000);
    expect(events()).toEqual(["opened", "resolved"]);
    expect((await incidents())[0]!.snoozedUntil).not.toBeNull();
    await snoozeIncident(services, id, 0);
    await tick();
    await live(20);
    expect(events()).toEqual(["opened", "resolved", "opened", "resolved"]);
  });

  it("everyone in one summary when many devices fail, with storage calls for each transaction, not each device", async () => {
    async function callsFor(count: number) {
      const devices = Array.from({ length: count }, (_, index) => `device-${index}`);
      const { pass, tick, live, receiver, use } = await watch({ devices, monitor: { window: 12 } });
      await pass(100);
      const before = use.storageCalls;
      await tick();
      const calls = use.storageCalls - before;
      await live(20);
      expect(receiver.taken.map(({ json }) => [json.title, json.incidentIds.length])).toEqual([
        [`m: ${count} incidents in ${count} groups`, count],
        [`Resolved: m: ${count} incidents in ${count} groups`, count],
      ]);
      return calls;
    }
    const [few, many] = [await callsFor(100), await callsFor(500)];
    expect(few).toBeLessThan(250);
    expect(many - few).toBeLessThanOrEqual(400 / 20);
  });
});

describe("other kinds", () => {
  it("a device that goes silent, until it is heard again", async () => {
    const { live, reading, incidents, events } = await watch({ devices: ["a", "b"], monitor: { silentAfter: 3 } });
    const onlyA = (index: number) => [reading(FIRST + index, 20, "a")];
    await live(onlyA(0), onlyA(1));
    expect(await incidents()).toEqual([]);
    await live(onlyA(2), onlyA(3));
    const summary = "m, b: no events since 2024-03-06 12:00 UTC.";
    expect(await incidents()).toMatchObject([{ kind: "silence", group: "b", summary, ...span(0) }]);
    await live(20);
    expect(await incidents()).toMatchObject([span(0, 4)]);
    expect(events()).toEqual(["opened", "resolved"]);
  });

  it("no silence for the time when nothing was listening", async () => {
    const { services, monitor, aggregate, pass, live, incidents } = await watch({ monitor: { silentAfter: 3 } });
    await pass(null, null, null, null, null);
    const outage = { from: hour(FIRST), to: hour(FIRST + 5), covers: ["outage" as const] };
    await publishEvents(services.hubs.events, monitor, [], [outage]);
    await aggregate();
    await live(null, null);
    expect(await incidents()).toEqual([]);
    await live(null);
    expect(await incidents()).toMatchObject([{ kind: "silence", ...span(0) }]);
  });

  it("a device whose last event is stamped hours ahead", async () => {
    const { live, reading, incidents } = await watch({ monitor: { silentAfter: 2 } });
    await live([reading(FIRST, 20), reading(FIRST + 9, 20)], null, null);
    expect(await incidents()).toMatchObject([{ kind: "silence", ...span(1) }]);
  });

  it("a pipeline that has been stalled for 30 minutes, between two hourly runs", async () => {
    const { services, clock, reading, aggregate, receiver, titles, incidents } = await watch();
    await services.hubs.events.publish([reading(FIRST, 20)], "");
    async function runAt(minute: number) {
      clock.now = hour(FIRST) + minute * MINUTE;
      await detectBetweenHours(services);
      await deliverAlerts(services);
    }
    for (const minute of [10, 39]) await runAt(minute);
    expect(titles()).toEqual([]);
    await runAt(40);
    expect(receiver.taken[0]!.json).toMatchObject({
      title: "m: pipeline stalled since 2024-03-06 12:10 UTC",
      text: expect.stringContaining("The aggregator is behind the hub"),
    });
    await aggregate();
    await runAt(45);
    const ending = "The pipeline is moving again after 35 minutes.";
    expect(await incidents()).toMatchObject([{ kind: "stall", resolution: "recovered", ending }]);
    expect(titles()).toHaveLength(2);
  });

  it("a source that is out of budget for long", async () => {
    const source = { type: "x", query: "#Azure" };
    const { services, monitor, clock, tick, incidents, events } = await watch({ monitor: { source } });
    const place = { table: services.storage.state, partition: storageKey(monitor), key: "source", initial: {} };
    const troubleSince = iso(clock.now);
    await writeDocument(place, { state: "out-of-budget", message: "Raise the budget.", troubleSince });
    await tick();
    expect(await incidents()).toEqual([]);

    clock.now = hour(FIRST + 1);
    await tick();
    const summary = "m: the source has been out of budget since 2024-03-06 12:03 UTC. Raise the budget.";
    expect(await incidents()).toMatchObject([{ kind: "source", state: "open", summary }]);
    await writeDocument(place, { state: "ok", troubleSince: null, lastSuccessAt: iso(clock.now) });
    await tick();
    expect(await incidents()).toMatchObject([{ start: troubleSince, end: iso(hour(FIRST + 1)) }]);
    expect(events()).toEqual(["opened", "resolved"]);
  });
});

it("keeps an acknowledgement to the end, and prunes only what is over", async () => {
  const { live, incidents, services, monitor, clock } = await watch();
  await live(100);
  const { acknowledgedAt } = (await acknowledgeIncident(services, (await incidents())[0]!.id))!;
  await live(20, 1000);
  expect(await incidents()).toMatchObject([{ acknowledgedAt: null }, { acknowledgedAt, state: "resolved" }]);
  expect(await pruneAlerts(services, monitor, hour(FIRST))).toBe(0);
  expect(await pruneAlerts(services, monitor, clock.now)).toBe(1);
  expect(await incidents()).toMatchObject([{ state: "open" }]);
});
