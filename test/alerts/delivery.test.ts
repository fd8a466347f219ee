import { createHmac } from "node:crypto";
import { describe, expect, it } from "vitest";
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { pruneAlerts } from "../../shared/alerts/prune-alerts.js";
import { OUTBOX, type Envelope } from "../../shared/alerts/outbox.js";
import { storageKey } from "../../shared/monitors/monitor.js";
import { pack, unpack } from "../../shared/storage/pack.js";
import { HOUR, iso, MINUTE } from "../rig/pipeline.js";
import { FIRST, hour, startReceiver, watch } from "../rig/watch.js";

type Watched = Awaited<ReturnType<typeof watch>>;

/** Fires the delivery timer some times, `everyMs` apart, and resolves to the last run's record. */
async function retry({ services, clock }: Watched, times: number, everyMs = 15 * MINUTE) {
  let record;
  for (let run = 0; run < times; run++) {
    clock.now += everyMs;
    record = await deliverAlerts(services);
  }
  return record;
}

async function readOutbox({ services, monitor }: Watched) {
  const rows = await services.storage.alerts.list(storageKey(monitor), OUTBOX);
  return rows.map(({ body }) => unpack<Envelope>(body));
}

describe("a destination that fails", () => {
  it("gets the same signed bytes again, ever less often, and then everything in order", async () => {
    const watched = await watch({ environment: (url) => ({ WEBHOOK_URL: `${url}/t0ken`, WEBHOOK_SECRET: "s3cret" }) });
    const { receiver, live, events, lines } = watched;
    receiver.reply = () => 503;
    await live(100);
    await retry(watched, 10, MINUTE);
    const { requests } = receiver;
    const waits = requests.slice(1).map(({ at }, index) => at - requests[index]!.at);
    expect(waits).toHaveLength(5);
    expect(waits.at(-1)).toBeGreaterThan(2 * MINUTE);
    expect(new Set(requests.map(({ text }) => text)).size).toBe(1);
    expect(requests[0]!.headers).toMatchObject({
      "x-spikewatch-delivery": requests[0]!.json.id,
      "x-spikewatch-signature": `sha256=${createHmac("sha256", "s3cret").update(requests[0]!.text).digest("hex")}`,
    });

    await live(20, 10_000);
    expect(await retry(watched, 20)).toMatchObject({ deliveries: 0, pendingDeliveries: 3 });
    receiver.reply = () => 204;
    expect(await retry(watched, 1)).toEqual({ deliveries: 3, failedDeliveries: 0, pendingDeliveries: 0 });
    expect(events()).toEqual(["opened", "resolved", "opened"]);
    expect(lines.join()).not.toMatch(/t0ken|s3cret/);
  });

  it.each([
    ["seconds", () => "300"],
    ["a date", (now: number) => new Date(now + 5 * MINUTE).toUTCString()],
  ])("is left alone for as long as it asks, in %s", async (_name, header) => {
    const watched = await watch();
    const { receiver, live } = watched;
    receiver.reply = ({ at }) => (receiver.requests.length === 1 ? [429, { "retry-after": header(at) }] : 200);
    await live(100);
    await retry(watched, 6, MINUTE);
    expect(receiver.requests.map(({ at }) => at - receiver.requests[0]!.at)).toEqual([0, 5 * MINUTE]);
  });

  it("gets everything in order after an outage that has set every message aside", async () => {
    const watched = await watch();
    const { receiver, live } = watched;
    receiver.reply = () => 503;
    await live(100, 20, 20, 20, 20, 10_000);
    await retry(watched, 45);
    expect((await readOutbox(watched)).map(({ asideUntil }) => asideUntil! > 0)).toEqual([true, true, true]);
    const ids = [...new Set(receiver.requests.map(({ json }) => json.id))];
    receiver.reply = () => 200;
    await retry(watched, 1);
    expect(receiver.taken.map(({ json }) => json.id)).toEqual(ids);
  });

  it("has nothing set aside while it throttles, or lacks a setting", async () => {
    const alerts = [{ type: "webhook" }, { type: "slack" }];
    const watched = await watch({ monitor: { alerts } });
    watched.receiver.reply = () => 429;
    await watched.live(100);
    await retry(watched, 14);
    expect((await readOutbox(watched)).map(({ failures }) => failures)).toEqual([0, 0]);
  });

  it("holds up no other by hanging", async () => {
    const dead = await startReceiver();
    dead.reply = () => "hang";
    const watched = await watch({ environment: (url) => ({ SLACK_WEBHOOK_URL: dead.url, WEBHOOK_URL: url }) });
    await watched.pass(100);
    await detectIncidents(watched.services);
    const record = await deliverAlerts(watched.services, { turnMs: 1000, timeoutMs: 1000 });
    expect(record).toEqual({ deliveries: 1, failedDeliveries: 1, pendingDeliveries: 1 });
    expect(watched.lines.join()).toMatch(/slack \(SLACK_WEBHOOK_URL\) did not take .* did not answer within 1 s/);
  });

  it("is not followed to where it redirects", async () => {
    const { receiver, pass, tick } = await watch();
    receiver.reply = () => [302, { location: `${receiver.url}/login` }];
    await pass(100);
    expect(await tick()).toMatchObject({ deliveries: 0, pendingDeliveries: 1 });
    expect(receiver.requests.map(({ path }) => path)).not.toContain("/login");
  });
});

describe("a message that always fails", () => {
  it.each([400, 500])("with status %i lets the others pass, and is kept until it is taken", async (status) => {
    const watched = await watch();
    const { receiver, live, events } = watched;
    receiver.reply = ({ json }) => (json.id === receiver.requests[0]!.json.id ? status : 200);
    await live(100, 20, 10_000);
    expect(await retry(watched, 14)).toMatchObject({ pendingDeliveries: 1 });
    expect(events().sort()).toEqual(["opened", "resolved"]);

    receiver.reply = () => 200;
    expect(await retry(watched, 1, HOUR)).toMatchObject({ deliveries: 1, pendingDeliveries: 0 });
  });

  it("goes with the retention period, with a warning, while one that only waits stays", async () => {
    const { receiver, live, services, monitor, clock, lines } = await watch();
    receiver.reply = ({ json }) => (json.event === "incident.opened" ? 400 : 503);
    await live(100, 20);
    expect(await pruneAlerts(services, monitor, clock.now)).toBe(2);
    expect(lines.at(-1)).toBe("m: retention removed 1 undeliverable message.");
    clock.now += HOUR;
    expect(await deliverAlerts(services)).toMatchObject({ pendingDeliveries: 1 });
  });

  it("gets one more try before its own resolution goes", async () => {
    const watched = await watch();
    const { receiver, live, events, pass, tick, clock } = watched;
    receiver.reply = () => 400;
    await live(100);
    await retry(watched, 1, HOUR + MINUTE);
    receiver.reply = () => 200;
    await pass(20);
    clock.now += MINUTE;
    await tick();
    expect(events()).toEqual(["opened", "resolved"]);
  });
});

it("delivers the messages that format 1 marked as overtaken or set aside", async () => {
  const { services, monitor, clock, receiver } = await watch();
  const marks = [{ overtaken: true }, { overtaken: true, asideUntil: clock.now + HOUR }, { asideUntil: clock.now }];
  const destination = "webhook.WEBHOOK_URL";
  await services.storage.alerts.write(
    storageKey(monitor),
    marks.map((mark, index) => ({
      key: `out.${destination}.000000000001.0${index}`,
      body: pack({ id: `${index}`, destination, incidentIds: [], storedAt: clock.now, failures: 13, ...mark }),
      bulk: pack(JSON.stringify({ index })),
    })),
  );
  expect(await deliverAlerts(services)).toMatchObject({ deliveries: 3, pendingDeliveries: 0 });
  expect(receiver.taken.map(({ json }) => json.index)).toEqual([0, 1, 2]);
});

it("sends each message once, a second apart for Slack, when two runs overlap", async () => {
  const { receiver, pass, services } = await watch({ environment: (url) => ({ SLACK_WEBHOOK_URL: url }) });
  await pass(100, 20);
  await Promise.all([detectIncidents(services), detectIncidents(services)]);
  await Promise.all([deliverAlerts(services), deliverAlerts(services)]);
  expect(receiver.requests.map(({ at }) => at - receiver.requests[0]!.at)).toEqual([0, 1000]);
});

it("finishes what a detection run left undone, and is cheap when idle", async () => {
  const { pass, judge, services, events, use } = await watch();
  await pass(100);
  await judge();
  await deliverAlerts(services);
  expect(events()).toEqual(["opened"]);
  const before = use.storageCalls;
  await deliverAlerts(services);
  expect(use.storageCalls - before).toBe(6);
});

it("pushes each live verdict to Power BI once, within its limits", async () => {
  const devices = Array.from({ length: 40 }, (_, index) => `thermomètre-${index}`);
  const environment = (url: string) => ({ POWER_BI_URL: url });
  const { receiver, live, tick } = await watch({ devices, monitor: { window: 12 }, environment });
  await live(100);
  await tick();

  const rows = receiver.taken.flatMap(({ json }) => json);
  // The buckets that had just closed when the monitor began count as live.
  expect(new Set(rows.map(({ timestamp }) => timestamp))).toEqual(
    new Set([-2, -1, 0].map((n) => iso(hour(FIRST + n)))),
  );
  expect(rows).toHaveLength(3 * devices.length);
  expect(rows.findLast(({ group }) => group === devices[0])).toEqual({
    timestamp: iso(hour(FIRST)),
    value: 100,
    expectedValues: expect.closeTo(20, -1),
    upperMargins: expect.any(Number),
    lowerMargins: expect.any(Number),
    isAnomaly: true,
    isNegativeAnomaly: false,
    isPositiveAnomaly: true,
    monitor: "m",
    metric: "heat",
    group: devices[0],
  });
  receiver.requests.forEach(({ text, at }, index, all) => {
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(15_000);
    expect(at - (all[index - 1]?.at ?? 0)).toBeGreaterThanOrEqual(500);
  });
});
