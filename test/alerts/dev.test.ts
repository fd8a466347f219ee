import { expect, it, onTestFinished, vi } from "vitest";
import { startDev } from "../rig/dev.js";
import { iso, MINUTE } from "../rig/pipeline.js";
import { heat, startReceiver } from "../rig/watch.js";

it("alerts on pushed events under dev, and serves the incident", async () => {
  const receiver = await startReceiver();
  const monitor = { id: "m.1", source: { type: "events" }, granularity: "minutely", graceSeconds: 0, metrics: [heat] };
  const dev = await startDev({ config: { monitors: [monitor] }, environment: { WEBHOOK_URL: receiver.url } });
  onTestFinished(async () => void (await dev.stop()));
  const call = async (path: string, body?: unknown): Promise<any> => {
    const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
    return (await fetch(new URL(path, dev.url), body === undefined ? {} : request)).json();
  };

  const now = Date.now();
  const reading = (back: number) => ({ timestamp: iso(now - (back + 1) * MINUTE), heat: back === 0 ? 900 : 20 });
  await call(
    "/api/events",
    Array.from({ length: 30 }, (_, back) => reading(back)),
  );
  await vi.waitUntil(() => receiver.taken.length > 0, { timeout: 30_000 });

  const { incidents, url } = receiver.taken[0]!.json;
  const { id } = incidents[0];
  expect(url).toContain(`${new URL(dev.url).origin}/#/monitors/m.1?metric=heat&incident=${id}&from=`);
  expect(await call("/api/incidents?state=open")).toEqual({ incidents });
  await call(`/api/incidents/${id}/acknowledge`, {});
  expect(await call(`/api/incidents/${id}/snooze`, { minutes: 5 })).toMatchObject({
    incident: { id, acknowledgedAt: expect.any(String), snoozedUntil: expect.any(String) },
  });
}, 90_000);
