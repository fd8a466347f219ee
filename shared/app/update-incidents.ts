import type { Monitor } from "../monitors/monitor.js";
import { detectionPlace, MAX_ALERT_AGE_MS } from "../verdicts/detection-state.js";
import { readFreshVerdicts, removeFreshVerdicts } from "../verdicts/fresh-verdicts.js";
import { readShards } from "../verdicts/read-shards.js";
import { settleAll } from "../series/settle-all.js";
import type { Services } from "./services.js";
import { readDocument } from "../storage/documents.js";
import { describeError } from "../telemetry/describe-error.js";
import { composeAlerts } from "../alerts/compose-alerts.js";
import { chooseDestinations } from "../alerts/destinations/choose-destinations.js";
import { readOpen, type StoredIncident } from "../incidents/incident-rows.js";
import type { IncidentKind } from "../incidents/incident.js";
import { readLedger, withLedger, type OpenLedger } from "../incidents/ledger.js";
import { createRowQueue } from "../alerts/power-bi-queue.js";
import { storeIncidents } from "./store-incidents.js";
import { addFreshPoint, trackAnomalies, type FreshOfGroup } from "../incidents/tracking/track-anomalies.js";
import { trackSilence } from "../incidents/tracking/track-silence.js";
import { trackSource } from "../incidents/tracking/track-source.js";

/** Any step may be the last before a crash. Fresh verdicts go only once all that follows from them is stored. */
async function updateMonitor(services: Services, monitor: Monitor, ledger: OpenLedger): Promise<void> {
  const { storage, settings } = services;
  const isReplay = settings.local === "replay";
  const destinations = chooseDestinations(settings, monitor);
  const alerted = destinations.filter(({ type }) => type !== "power-bi");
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

  const openOf = (kind: IncidentKind): StoredIncident[] => open.filter(({ incident }) => incident.kind === kind);
  const lastRun = ledger.value.caughtUpWith ?? services.now();
  const liveFrom = isReplay ? Infinity : Math.max(detection.liveSince - 2 * monitor.stepMs, lastRun - MAX_ALERT_AGE_MS);
  await storeIncidents(services, monitor, ledger, alerted, [
    ...(await trackAnomalies(storage, monitor, shards, fresh, openOf("anomaly"))),
    ...trackSilence(monitor, shards, openOf("silence"), liveFrom).map((update) => [update]),
    isReplay ? [] : await trackSource(services, monitor, openOf("source")[0]),
  ]);
  await composeAlerts(services, monitor, ledger);
  // This commit also proves that no other run has changed what this one read.
  await rows.commit({ caughtUpWith: detection.lastRunAt });
  await settleAll([...taken].map(([shard, keys]) => removeFreshVerdicts(storage, shard, keys)));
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
  await Promise.all(
    services.monitors.map(async (monitor) => {
      try {
        if (onlyIfBehind && !(await isBehind(services, monitor))) return;
        await withLedger(services, monitor, (ledger) => updateMonitor(services, monitor, ledger));
      } catch (error) {
        failed++;
        services.log.error(`${monitor.id}: its incidents are left for the next run. ${describeError(error)}`);
      }
    }),
  );
  return failed;
}
