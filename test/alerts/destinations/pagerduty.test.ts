import { describe, expect, it } from "vitest";
import { messageRows, OUTBOX } from "../../../shared/alerts/outbox.js";
import { deliverAlerts } from "../../../shared/app/deliver-alerts.js";
import { readLedger } from "../../../shared/incidents/ledger.js";
import { storageKey } from "../../../shared/monitors/monitor.js";
import { unpack } from "../../../shared/storage/pack.js";
import { HOUR, MINUTE } from "../../rig/pipeline.js";
import { FIRST, startReceiver, watch } from "../../rig/watch.js";
import { alertFor, attempt, bodyOf, longestAlert, serve } from "./rig.js";
import { startSmtp } from "./smtp-server.js";

const KEY = "0123456789abcdef0123456789abcdef";
const environment = (url: string) => ({ PAGERDUTY_ROUTING_KEY: KEY, PAGERDUTY_API_URL: url });

/** Stores a message for each list of events, all about one incident. */
async function queueEvents(...messages: object[][]) {
  const watched = await watch({ environment });
  const { services, monitor, clock } = watched;
  const rows = messageRows(
    await readLedger(services.storage, monitor),
    clock.now,
    messages.map((events, index) => ({
      id: `${index}`,
      destination: "pagerduty.PAGERDUTY_ROUTING_KEY",
      incidentIds: ["i"],
      body: events.map((event) => JSON.stringify(event)),
    })),
  );
  await services.storage.alerts.write(storageKey(monitor), rows);
  async function deliverAfter(ms: number) {
    clock.now += ms;
    return deliverAlerts(services);
  }
  return { ...watched, rows, deliverAfter };
}

it.each(["", "/", "/v2", "/v2/enqueue"])("triggers at the Events API, given its host and %j", async (path) => {
  const receiver = await startReceiver();
  const alert = alertFor(["a"]);
  await attempt(environment(receiver.url + path), alert);
  expect(receiver.taken[0]!.path).toBe("/v2/enqueue");
  expect(receiver.taken[0]!.json).toMatchObject({
    routing_key: KEY,
    event_action: "trigger",
    dedup_key: alert.threads[0]!.key,
    links: [{ href: alert.url, text: "Open the chart" }],
    payload: {
      summary: "m, a: unusual heat - heat 9 at 14:00 UTC, expected 1 to 3.",
      source: "m",
      component: "heat",
      group: "a",
    },
  });
});

it("tells severity in PagerDuty's words", () => {
  const words = [0, 0.49, 0.5, 0.75, 1].map(
    (severity) => bodyOf("pagerduty", alertFor(["a"], { fields: { severity } })).payload.severity,
  );
  expect(words).toEqual(["warning", "warning", "error", "critical", "critical"]);
});

it("stays within the limits with the longest names", () => {
  const event = bodyOf("pagerduty", longestAlert("😀"));
  expect(event.payload.summary.length).toBeLessThanOrEqual(1024);
  expect(event.payload.summary).not.toMatch(/\p{Cs}/u);
  expect(Buffer.byteLength(JSON.stringify(event))).toBeLessThan(512_000);
});

it("logs the reason of a 400, without the routing key", async () => {
  const reply = JSON.stringify({ status: "invalid event", errors: [`Invalid routing key ${KEY}`] });
  const url = await serve((_, response) => response.writeHead(400).end(reply));
  expect(await attempt(environment(url))).toMatchObject({
    kind: "refused",
    reason: expect.stringMatching(/Invalid routing key …".*Check that PAGERDUTY_ROUTING_KEY holds/),
  });
});

it("stores no routing key", async () => {
  const { receiver, live, services, monitor } = await watch({ environment });
  receiver.reply = () => 429;
  await live(100);
  const rows = await services.storage.alerts.list(storageKey(monitor), { ...OUTBOX, withBulk: true });
  const stored = JSON.stringify(rows.map(({ body, bulk }) => [unpack(body), unpack(bulk!)]));
  expect(stored).toContain("trigger");
  expect(stored).not.toContain(KEY);
});

it("never resolves before the trigger is taken, even one that is set aside", async () => {
  const { receiver, deliverAfter } = await queueEvents([{ event_action: "trigger" }], [{ event_action: "resolve" }]);
  receiver.reply = ({ json }) => (json.event_action === "trigger" ? 400 : 202);
  await deliverAfter(0);
  await deliverAfter(MINUTE);
  expect(receiver.requests).toHaveLength(3);
  await deliverAfter(HOUR);
  receiver.reply = () => 202;
  await deliverAfter(HOUR);
  expect(receiver.taken.map(({ json }) => json.event_action)).toEqual(["trigger", "resolve"]);
});

it("sends the many resolves of one ending once each, over several turns and within the rate limit", async () => {
  const keys = Array.from({ length: 70 }, (_, index) => `${index}`);
  const { receiver, deliverAfter, rows } = await queueEvents(
    keys.map((key) => ({ dedup_key: key })),
    [],
    [{ dedup_key: "next" }],
  );
  expect(rows).toHaveLength(2);
  receiver.reply = () => (receiver.requests.length === 5 ? 429 : 202);
  expect(await deliverAfter(0)).toMatchObject({ pendingDeliveries: 2 });
  expect(await deliverAfter(MINUTE)).toMatchObject({ pendingDeliveries: 0 });
  expect(receiver.taken.map(({ json }) => json.dedup_key)).toEqual([...keys, "next"]);
  const { requests } = receiver;
  expect(Math.min(...requests.slice(1).map(({ at }, index) => at - requests[index]!.at))).toBe(500);
});

describe("the threads of PagerDuty and email", () => {
  /** A monitor that tells PagerDuty and a mailbox. Its incidents end at their first normal bucket. */
  async function watchBoth(devices?: string[], monitor?: object) {
    const smtp = await startSmtp();
    const { mails } = smtp;
    const watched = await watch({
      devices,
      monitor: { window: 12, resolveAfter: 1, ...monitor },
      environment: (url) => ({ ...smtp.environment, ...environment(url) }),
    });
    /** Each event, with its key as the number of the trigger that it belongs to. */
    function pages() {
      const events = watched.receiver.taken.map(({ json }) => json);
      const keys = events.filter((event) => event.event_action === "trigger").map((event) => event.dedup_key);
      return events.map((event) => `${event.event_action} ${keys.indexOf(event.dedup_key)}`);
    }
    /** For each mail, the place of the one that it answers. */
    const parents = () => mails.map(({ inReplyTo }) => mails.findIndex(({ messageId }) => messageId === inReplyTo));
    let index = FIRST;
    /** Lets an hour pass in which only these devices are hot. */
    async function heatUp(hot: string[]) {
      await watched.live(devices!.map((device) => watched.reading(index, hot.includes(device) ? 100 : 20, device)));
      index++;
    }
    return { ...watched, mails, pages, parents, heatUp };
  }

  it("ties the separate endings of a summary too large for one transaction to it, and resolves its page with the last", async () => {
    const devices = Array.from({ length: 120 }, (_, index) => `d${index}`);
    const { heatUp, pages, parents, mails } = await watchBoth(devices);
    await heatUp(devices);
    await heatUp(["d7"]);
    expect(pages()).toEqual(["trigger 0"]);
    await heatUp([]);
    expect(pages()).toEqual(["trigger 0", "resolve 0"]);
    expect(parents()).toEqual([-1, 0, 0]);
    expect(mails.map(({ subject }) => subject)).toEqual([
      "m: 120 incidents in 120 groups",
      "Re: [Resolved: m: 119 incidents in 119 groups] m: 120 incidents in 120 groups",
      "Re: [Resolved] m: 120 incidents in 120 groups",
    ]);
  });

  it("resolves every page whose incidents end in one summary", async () => {
    const devices = ["a", "b", "c", "d"];
    const { heatUp, pages, mails } = await watchBoth(devices);
    await heatUp(["a", "b"]);
    await heatUp(devices);
    await heatUp([]);
    expect(pages().slice(4).sort()).toEqual(["resolve 0", "resolve 1", "resolve 2", "resolve 3"]);
    const openings = mails.slice(0, 4).map(({ messageId }) => messageId);
    expect(mails[4]!.references!.split(/\s+/).sort()).toEqual(openings.sort());
  });

  it("pages anew for a reopening, and resolves that page when it is withdrawn", async () => {
    const { live, correct, pages, parents } = await watchBoth();
    await live(100, 20);
    await correct(FIRST + 1, 100);
    await correct(FIRST, 20);
    await correct(FIRST + 1, 20);
    expect(pages()).toEqual(["trigger 0", "resolve 0", "trigger 1", "resolve 1"]);
    expect(parents()).toEqual([-1, 0, -1, 2]);
  });

  it.each([
    ["new-level", Array(5).fill(100), { settleAfter: 3 }],
    ["no-data", [100, ...Array(14).fill(null)], {}],
  ])("mails an ending as %s, but leaves its page open", async (resolution, values, monitor) => {
    const { live, incidents, pages, parents, mails } = await watchBoth(undefined, monitor);
    await live(...values);
    expect(await incidents()).toMatchObject([{ resolution }]);
    expect(pages()).toEqual(["trigger 0"]);
    expect(parents()).toEqual([-1, 0]);
    expect(JSON.stringify(mails)).not.toContain("Resolved");
  });

  it("leaves a shared page open when one incident recovers after the others have run out of data", async () => {
    const { live, pass, reading, incidents, pages } = await watchBoth(["a", "b", "c", "d"]);
    await live(100);
    await pass(...Array.from({ length: 12 }, (_, at) => [reading(FIRST + 1 + at, 100 + at, "b")]));
    await live([reading(FIRST + 13, 99, "b")], 20);
    expect((await incidents()).map(({ resolution }) => resolution).sort()).toEqual([
      ...Array(3).fill("no-data"),
      "recovered",
    ]);
    expect(pages()).toEqual(["trigger 0"]);
  });

  it("ends both when the monitor is renamed", async () => {
    const { live, tick, services, pages, parents } = await watchBoth();
    await live(100);
    services.monitors = services.monitors.map((monitor) => ({ ...monitor, id: "renamed" }));
    await tick();
    expect(pages()).toEqual(["trigger 0", "resolve 0"]);
    expect(parents()).toEqual([-1, 0]);
  });
});
