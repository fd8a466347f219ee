// fixtures/format-2 holds tables as version 0.2.0 wrote them. It must never be edited or written again: every later
// release has to open it, unchanged or through a migration.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { startAzurite } from "../../cli/local/azurite.js";
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { listIncidents } from "../../shared/incidents/list-incidents.js";
import { checkFormat } from "../../shared/storage/check-format.js";
import { openStorage } from "../../shared/storage/open-storage.js";
import { readSeries } from "../../shared/verdicts/read-series.js";
import { scratchFolder } from "../rig/dev.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { startLoopback } from "../sources/loopback.js";

const FIXTURE = "test/storage/fixtures/format-2";
const readJson = (name: string) => JSON.parse(readFileSync(join(FIXTURE, name), "utf8"));
const hour = (index: number) => START + index * HOUR;

it("reads samples, narrowed metrics, endings and an early warning, and carries on from them", async () => {
  const folder = scratchFolder();
  cpSync(join(FIXTURE, "tables"), folder, { recursive: true });
  const [azurite, webhook] = [await startAzurite({ folder }), await startLoopback(() => ({ body: {} }))];
  onTestFinished(async () => {
    await Promise.all([azurite.stop(), webhook.close()]);
    rmSync(folder, { recursive: true });
  });
  const { services, clock, send, points } = createPipeline({
    ...readJson("monitors.json"),
    storage: openStorage(azurite),
    environment: { WEBHOOK_URL: webhook.url },
    now: hour(40) + 10 * MINUTE,
  });
  const expected = readJson("expected.json");

  await checkFormat(services.storage);
  const stored = await Promise.all(
    services.monitors.map((monitor) => readSeries(services, monitor, { from: hour(30), to: hour(41) })),
  );
  expect(stored.flat()).toMatchObject(expected.points);
  expect(await listIncidents(services, services.monitors, { limit: 99 })).toMatchObject(expected.incidents);

  // An id is still known, the verdict follows the early warning, and the opening that was waiting goes out once.
  clock.now = hour(41) + 3 * MINUTE;
  await send([{ id: "40-0", timestamp: iso(hour(40)), host: { name: "web" }, status: 200, meter: 400 }]);
  expect(await detectIncidents(services)).toMatchObject({ failedMonitors: 0 });
  await deliverAlerts(services);
  expect(await points("requests", { from: hour(40), to: hour(41) })).toMatchObject([{ value: 250, status: "anomaly" }]);
  const told = webhook.calls.flatMap(({ body }) => JSON.parse(body).incidentIds);
  expect(told.filter((id) => id === expected.incidents[0].id)).toHaveLength(1);
});
