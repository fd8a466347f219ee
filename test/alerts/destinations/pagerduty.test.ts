import { expect, it } from "vitest";
import { messageRows, OUTBOX } from "../../../shared/alerts/outbox.js";
import { deliverAlerts } from "../../../shared/app/deliver-alerts.js";
import { readLedger } from "../../../shared/incidents/ledger.js";
import { storageKey } from "../../../shared/monitors/monitor.js";
import { unpack } from "../../../shared/storage/pack.js";
import { HOUR, MINUTE } from "../../rig/pipeline.js";
import { startReceiver, watch } from "../../rig/watch.js";
import { alertFor, attempt, bodyOf, longestAlert, serve } from "./rig.js";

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
