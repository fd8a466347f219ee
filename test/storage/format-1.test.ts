// fixtures/format-1 is a data folder as the first release wrote it. It must never be edited or written again: every
// later release has to open it, unchanged or through a migration.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { startAzurite } from "../../cli/local/azurite.js";
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { acknowledgeIncident } from "../../shared/incidents/attend-incident.js";
import { listIncidents } from "../../shared/incidents/list-incidents.js";
import { listDeadLetters } from "../../shared/events/dead-letters.js";
import { readSeries } from "../../shared/verdicts/read-series.js";
import { ingest } from "../../shared/sources/ingest.js";
import { checkFormat } from "../../shared/storage/check-format.js";
import { openStorage } from "../../shared/storage/open-storage.js";
import { PATIENCE, readPoints, scratchFolder, startDev } from "../rig/dev.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";
import { startLoopback } from "../sources/loopback.js";
import { startXServer } from "../sources/x-server.js";

const FIXTURE = "test/storage/fixtures/format-1";
const readJson = (name: string) => JSON.parse(readFileSync(join(FIXTURE, name), "utf8"));
const WRITTEN_AT = START + 20 * HOUR + 3 * MINUTE;

function copyFixture() {
  const cwd = scratchFolder();
  cpSync(join(FIXTURE, "data"), join(cwd, ".spikewatch"), { recursive: true });
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  return cwd;
}

it("reads every kind of row, and carries on from them", async () => {
  const azurite = await startAzurite({ folder: join(copyFixture(), ".spikewatch/tables") });
  const [x, webhook] = [await startXServer({ now: () => WRITTEN_AT }), await startLoopback(() => ({ body: {} }))];
  onTestFinished(async () => void (await Promise.all([azurite.stop(), x.close(), webhook.close()])));
  const environment = { ...x.environment, WEBHOOK_URL: webhook.url };
  const pipeline = createPipeline({
    ...readJson("monitors.json"),
    storage: openStorage(azurite),
    environment,
    now: WRITTEN_AT,
  });
  const { services } = pipeline;
  const expected = readJson("expected.json");

  await checkFormat(services.storage);
  const points = await Promise.all(
    services.monitors.map((monitor) => readSeries(services, monitor, { from: 0, to: START + 20 * HOUR })),
  );
  expect(points.flat()).toMatchObject(expected.points);
  expect(await listIncidents(services, services.monitors, { limit: 99 })).toMatchObject(expected.incidents);
  expect((await listDeadLetters(services.storage).next()).value.reason).toContain("not valid JSON");

  // The cursor, the day's spending and a message that was waiting are all still known.
  expect(await ingest(services)).toMatchObject({ events: 0, failedSources: 0, budgetLeft: 961 });
  await deliverAlerts(services);
  expect(webhook.calls.map(({ body }) => JSON.parse(body).incidentIds)).toEqual([[expected.incidents[0].id]]);

  // So are a place on the hub, and an id in a page of its own, which held the hour's highest value.
  const timestamp = iso(START + 19 * HOUR);
  pipeline.clock.now += MINUTE;
  await pipeline.send([{ timestamp, id: "19-0", favorite: 0 }]);
  pipeline.clock.now = WRITTEN_AT;
  await pipeline.send([{ timestamp }]);
  expect(
    (await pipeline.points(undefined, { from: START + 19 * HOUR, to: START + 20 * HOUR })).map(({ value }) => value),
  ).toEqual([1201, 2]);
});

it("judges it again with the new engine, without an alert, and keeps what was acknowledged", async () => {
  const azurite = await startAzurite({ folder: join(copyFixture(), ".spikewatch/tables") });
  const webhook = await startLoopback(() => ({ body: {} }));
  onTestFinished(async () => void (await Promise.all([azurite.stop(), webhook.close()])));
  const { services, clock, points } = createPipeline({
    ...readJson("monitors.json"),
    storage: openStorage(azurite),
    environment: { WEBHOOK_URL: webhook.url },
    now: WRITTEN_AT,
  });
  const [open, past] = readJson("expected.json").incidents;
  await deliverAlerts(services);
  await acknowledgeIncident(services, past.id);
  const before = await points();

  clock.now += MINUTE;
  expect(await detectIncidents(services)).toMatchObject({ failedMonitors: 0 });
  await deliverAlerts(services);
  const after = await points();
  expect(after.map(({ value }) => value)).toEqual(before.map(({ value }) => value));
  expect(after.map(({ upperMargin }) => upperMargin)).not.toEqual(before.map(({ upperMargin }) => upperMargin));
  expect(webhook.calls).toHaveLength(1);
  expect(await listIncidents(services, services.monitors, { limit: 99 })).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ id: open.id, state: "open" }),
      expect.objectContaining({ id: past.id, acknowledgedAt: iso(WRITTEN_AT) }),
    ]),
  );
});

it("counts the event that was waiting in the local hub's log", async () => {
  const dev = await startDev({ config: readJson("monitors.json"), cwd: copyFixture() });
  onTestFinished(async () => void (await dev.stop()));
  const firstHour = () => readPoints(dev, "posts", { from: iso(START), to: iso(START + HOUR) });
  await expect.poll(firstHour, PATIENCE).toMatchObject([{ value: 12 }, { value: 55 }]);
});
