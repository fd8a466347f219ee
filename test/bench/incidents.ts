import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { startAzurite } from "../../cli/local/azurite.js";
import { pruneAlerts } from "../../shared/alerts/prune-alerts.js";
import { incidentChanges } from "../../shared/incidents/incident-rows.js";
import { listIncidents, type IncidentQuery } from "../../shared/incidents/list-incidents.js";
import { storageKey } from "../../shared/monitors/monitor.js";
import { openStorage } from "../../shared/storage/open-storage.js";
import { writeRows } from "../../shared/storage/rows.js";
import type { Storage } from "../../shared/storage/table.js";
import { withVerdicts } from "../incidents/stored-verdicts.js";
import { denseName } from "../rig/names.js";
import { iso, MINUTE, START } from "../rig/pipeline.js";

type Rig = ReturnType<typeof withVerdicts>;

const FLEET = { groupBy: "device", granularity: "minutely", resolveAfter: 1, alerts: [{ type: "slack" }] };
const devices = Array.from({ length: 1000 }, (_, device) => `device-${device}`);

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

function liveHeap(): number {
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

/** What is held in memory is looked at now and then, and the time that this takes is left out. */
async function measure({ use }: Rig, name: string, work: () => Promise<unknown>): Promise<void> {
  const [calls, heap, processor] = [use.storageCalls, liveHeap(), process.cpuUsage()];
  let [peak, lookingUs] = [heap, 0];
  const timer = setInterval(() => {
    const before = process.cpuUsage();
    peak = Math.max(peak, liveHeap());
    const { user, system } = process.cpuUsage(before);
    lookingUs += user + system;
  }, 2000);
  await work().finally(() => clearInterval(timer));
  const { user, system } = process.cpuUsage(processor);
  const held = peak > heap ? `, up to ${((peak - heap) / 1e6).toFixed(0)} MB held` : "";
  const ms = (user + system - lookingUs) / 1000;
  console.log(`${name}: ${ms.toFixed(0)} ms of processor time, ${use.storageCalls - calls} storage calls${held}`);
}

/** A fleet fails at once and recovers. Then its incidents are copied to earlier minutes, listed and pruned. */
async function fleet(storage: Storage, stored: number): Promise<void> {
  const rig = withVerdicts({ ...FLEET, id: `fleet-${stored}` }, storage);
  const { judge, update, services, monitor } = rig;
  for (const [minute, name] of ["Nothing unusual", "1,000 incidents open", "1,000 incidents end"].entries()) {
    await judge([[minute, minute === 1 ? 9 : 0]], devices);
    await measure(rig, name, update);
  }
  const incidents = await rig.incidents();
  for (let back = 1; back < stored / devices.length; back++) {
    const reach = START - back * 10 * MINUTE;
    const times = { start: iso(reach - MINUTE), end: iso(reach) };
    const copies = incidents.map((each) => ({ ...each, ...times, id: `${each.id}-${back}` }));
    const changes = copies.flatMap((incident) =>
      incidentChanges(undefined, { incident, reach, told: {}, muted: false }),
    );
    await writeRows(storage.alerts, storageKey(monitor), changes);
  }
  const queries: Partial<IncidentQuery>[] = [
    {},
    { group: "device-7" },
    { group: "device-7", from: START - 40 * MINUTE },
  ];
  for (const query of queries) {
    const name = `List ${JSON.stringify(query)} among ${stored}`;
    await measure(rig, name, () => listIncidents(services, [monitor], { limit: 1000, ...query }));
  }
  await measure(rig, `Prune ${stored}`, () => pruneAlerts(services, monitor, START + 10 * MINUTE));
}

async function longIncident(buckets: number): Promise<void> {
  const rig = withVerdicts({ granularity: "minutely" });
  await rig.judge(Array.from({ length: buckets }, (_, minute) => [minute, 9]));
  await rig.update();
  await rig.judge([[buckets, 9]]);
  await measure(rig, `One more bucket of an incident of ${buckets} (storage in memory)`, rig.update);
}

/** Every series of the largest monitor turns at once. Storage is in memory, where it keeps to Azure's limits. */
async function largestMonitor(): Promise<void> {
  const metrics = Array.from({ length: 20 }, (_, at) => ({ name: `metric-${at}`, aggregate: "count" }));
  const alerts = Array.from({ length: 8 }, (_, at) => ({ type: "webhook", urlSetting: `URL_${at}` }));
  const rig = withVerdicts({ ...FLEET, metrics, alerts });
  const groups = Array.from({ length: 2000 }, (_, at) => denseName(at, 400));
  for (const [minute, name] of ["open", "go on", "end"].entries()) {
    await rig.judge([[minute, minute < 2 ? 9 : 0]], groups);
    await measure(rig, `40,000 incidents with 400-character names ${name}`, rig.update);
  }
  console.log(`Peak memory, storage included: ${(process.resourceUsage().maxRSS / 1000).toFixed(0)} MB`);
}

/** Verdicts are written straight to storage. Messages are stored but not sent. */
export async function run(): Promise<void> {
  const azurite = await startAzurite();
  try {
    for (const stored of [5000, 50_000])
      await fleet(openStorage({ connectionString: azurite.connectionString }), stored);
  } finally {
    await azurite.stop();
  }
  for (const buckets of [100, 10_000]) await longIncident(buckets);
  await largestMonitor();
}
