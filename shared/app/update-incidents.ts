import type { Monitor } from "../monitors/monitor.js";
import { detectionPlace, MAX_ALERT_AGE_MS } from "../verdicts/detection-state.js";
import { readFreshVerdicts, removeFreshVerdicts } from "../verdicts/fresh-verdicts.js";
import { readShards } from "../verdicts/shard-state.js";
import { settleAll } from "../series/settle-all.js";
import type { Services } from "./services.js";
import { readDocument } from "../storage/documents.js";
import { describeError } from "../telemetry/describe-error.js";
import { composeAlerts } from "../alerts/compose-alerts.js";
import { chooseDestinations } from "../alerts/destinations/choose-destinations.js";
import { readOpen } from "../incidents/incident-rows.js";
import { reviewMonitors } from "../incidents/monitors-in-use.js";
import { abandon } from "../incidents/tracking/incident-update.js";
import { readSourceHealth } from "../sources/source-health.js";
import { readLedger, withLedger, type OpenLedger } from "../incidents/ledger.js";
import { createRowQueue } from "../alerts/power-bi-queue.js";
import { storeIncidents } from "./store-incidents.js";
import { addFreshPoint, trackAnomalies, type FreshOfGroup } from "../incidents/tracking/track-anomalies.js";
import { trackSilence } from "../incidents/tracking/track-silence.js";
import { trackSource, trackStall } from "../incidents/tracking/track-trouble.js";

/** Any step may be the last before a crash. Fresh verdicts go only once all that follows from them is stored. */
async function updateMonitor(services: Services, monitor: Monitor, ledger: OpenLedger): Promise<void> {
  const { storage, settings } = services;
  const isReplay = settings.local === "replay";
  const destinations = chooseDestinations(settings, monitor);
  const alerted = destinations.filter(({ type }) => type !== "power-bi");
  // What a crash or a replay left goes first, so that no batch of due alerts has two turns of one incident.
  await composeAlerts(services, monitor, ledger);
  const [detection, shards, open] = await Promise.all([
    readDocument(detectionPlace(storage, monitor)),
    readShards(storage, monitor),
    readOpen(storage, monitor),
  ]);

  const fresh = new Map<string, FreshOfGroup>();
  const taken = new Map([...shards.keys()].map((shard) => [shard, [] as { key: string }[]]));
  const rows = createRowQueue(monitor, ledger, destinations, services.now());
  for (const [shard, keys] of taken) {
    for await (const item of readFreshVerdicts(storage, shard)) {
      keys.push({ key: item.key });
      for (const point of item.points) addFreshPoint(fresh, isReplay ? { ...point, live: false } : point);
      await rows.add(item);
    }
  }

  const tracking = { storage, monitor, shards, open, revision: ledger.value.revision, now: services.now() };
  const lastRun = ledger.value.caughtUpWith ?? services.now();
  const liveFrom = isReplay ? Infinity : Math.max(detection.liveSince - 2 * monitor.stepMs, lastRun - MAX_ALERT_AGE_MS);
  const ofSeries = [
    ...(await trackAnomalies(tracking, fresh)),
    ...(await trackSilence(tracking, liveFrom)).map((update) => [update]),
  ];
  // A replay says nothing of what is being watched, nor of how the watching goes.
  const updates = isReplay
    ? ofSeries.filter(([first]) => first?.after.incident.resolution !== "monitor-changed")
    : [...ofSeries, trackSource(tracking, await readSourceHealth(services, monitor)), trackStall(tracking, detection)];
  await storeIncidents(services, tracking, ledger, alerted, updates);
  await composeAlerts(services, monitor, ledger);
  // This commit also proves that no other run has changed what this one read.
  await rows.commit({ caughtUpWith: detection.lastRunAt });
  await settleAll([...taken].map(([shard, keys]) => removeFreshVerdicts(storage, shard, keys)));
}

/** Ends the incidents of a monitor that is no longer in use, for those who were told of them. */
async function retireMonitor(services: Services, monitor: Monitor, ledger: OpenLedger): Promise<void> {
  const open = await readOpen(services.storage, monitor);
  const updates = open.map((stored) => [abandon(stored, services.now())]);
  await storeIncidents(services, { monitor, open }, ledger, [], updates);
  await composeAlerts(services, monitor, ledger);
}

async function isBehind({ storage }: Services, monitor: Monitor): Promise<boolean> {
  const [{ lastRunAt }, { caughtUpWith }] = await Promise.all([
    readDocument(detectionPlace(storage, monitor)),
    readLedger(storage, monitor),
  ]);
  return lastRunAt !== caughtUpWith;
}

/**
 * Brings incidents into line with the verdicts and stores the messages that follow. With `onlyIfBehind` it just finishes
 * what a detection run left undone. One monitor's fault stops no other; it resolves to the number that failed.
 */
export async function updateIncidents(services: Services, { onlyIfBehind = false } = {}): Promise<number> {
  let failed = 0;
  async function attempt(monitor: Monitor, work: typeof updateMonitor, onlyIfBehind = false): Promise<void> {
    try {
      if (onlyIfBehind && !(await isBehind(services, monitor))) return;
      await withLedger(services, monitor, (ledger) => work(services, monitor, ledger));
    } catch (error) {
      failed++;
      services.log.error(`${monitor.id}: its incidents are left for the next run. ${describeError(error)}`);
    }
  }

  const { current, former } = await reviewMonitors(services).catch((error: unknown) => {
    services.log.error(`The record of the monitors in use is left for the next run. ${describeError(error)}`);
    return { current: services.monitors, former: [] };
  });
  // A renamed monitor's old incident ends before its new one opens.
  await Promise.all(former.map((monitor) => attempt(monitor, retireMonitor)));
  await Promise.all(current.map((monitor) => attempt(monitor, updateMonitor, onlyIfBehind)));
  return failed;
}
