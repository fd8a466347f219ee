import { expect, it } from "vitest";
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectBetweenHours } from "../../shared/app/detect-incidents.js";
import { MINUTE } from "../rig/pipeline.js";
import { FIRST, hour, span, watch } from "../rig/watch.js";

it("opens an incident within the hour, which the verdict continues without a second opening or row", async () => {
  const { services, clock, send, reading, live, incidents, receiver } = await watch({
    monitor: { metrics: [{ name: "posts", aggregate: "count" }] },
    environment: (url) => ({ WEBHOOK_URL: `${url}/hook`, POWER_BI_URL: `${url}/rows` }),
    fields: () => ({ text: "cloud pricing" }),
  });
  receiver.taken.length = 0;
  const taken = (path: string) => receiver.taken.filter((each) => each.path === path).map(({ json }) => json);
  for (const minute of [5, 6]) {
    clock.now = hour(FIRST) + minute * MINUTE;
    const post = (n: number) => reading(FIRST, 20, undefined, { id: `${minute}-${n}`, text: "cloud outage" });
    await send(Array.from({ length: 279 }, (_, n) => post(n)));
    await detectBetweenHours(services);
    await deliverAlerts(services);
  }
  const [{ text, incidentIds }] = taken("/hook");
  expect(text).toMatch(/^m: at least 279 posts so far this hour, expected [\d to]+ for all of it\. Rising: outage\.$/);

  await live(null);
  const summary = expect.stringMatching(/^m: 558 posts at 12:00 UTC, expected [\d to]+\. Rising: outage\.$/);
  expect(await incidents()).toMatchObject([{ id: incidentIds[0], ...span(0), summary, peak: { status: "anomaly" } }]);
  expect(taken("/hook")).toHaveLength(1);
  expect(taken("/rows").flat()).toMatchObject([{ value: 558 }]);
});
