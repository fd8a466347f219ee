import { findUnfedMetrics } from "../../shared/aggregates/unfed-metrics.js";
import { checkDestinations, chooseDestinations } from "../../shared/alerts/destinations/choose-destinations.js";
import { listDeadLetters } from "../../shared/events/dead-letters.js";
import type { Hub } from "../../shared/events/hub.js";
import { counted, readableTime } from "../../shared/formats/readable.js";
import { readHealth } from "../../shared/http/monitors-route.js";
import type { Monitor } from "../../shared/monitors/monitor.js";
import type { HubSettings } from "../../shared/monitors/settings.js";
import type { Services } from "../../shared/app/services.js";
import { checkSource, type Finding } from "../../shared/sources/check-source.js";
import { checkFormat } from "../../shared/storage/check-format.js";
import { FORMAT_VERSION } from "../../shared/storage/entity.js";
import { explainHubFault, explainStorageFault } from "./explain-fault.js";

/** `run` resolves to what it found, or throws what is wrong and how to mend it. */
export interface Check {
  name: string;
  needsStorage?: boolean;
  run: () => Promise<string | Finding> | string | Finding;
}

export const STORAGE = "storage";

async function checkStorage({ storage }: Services): Promise<string> {
  await checkFormat(storage).catch((error: unknown) => Promise.reject(explainStorageFault(error)));
  return `It answers, and holds format version ${FORMAT_VERSION}.`;
}

async function checkHub(hub: Hub, settings: HubSettings): Promise<string> {
  const ends = await hub.readEnds().catch((error: unknown) => Promise.reject(explainHubFault(error, settings)));
  const newest = Math.max(...[...ends.values()].map(({ enqueuedAt }) => enqueuedAt));
  const state =
    ends.size === 0
      ? "is empty"
      : `had its last event at ${readableTime(new Date(newest - (newest % 1000)).toISOString())} UTC`;
  return `The hub "${settings.name}" answers, and ${state}.`;
}

async function checkDeadLetters({ storage }: Services): Promise<string> {
  const first = await listDeadLetters(storage).next();
  if (first.done) return "There are none.";
  throw new Error(
    `Some events were not counted, the oldest because ${first.value.reason}. See "spikewatch dead-letters".`,
  );
}

async function checkMetrics({ storage }: Services, monitor: Monitor): Promise<Finding> {
  const unfed = await findUnfedMetrics(storage, monitor);
  if (unfed.length === 0) return { text: "None is known to lack its field." };
  return { text: unfed.map(({ message }) => message).join(" "), isWarning: true };
}

async function checkDetection(services: Services, monitor: Monitor): Promise<string> {
  const { lastRunAt, problem } = (await readHealth(services, monitor)).detection;
  if (problem !== null) throw new Error(`${problem} The app's log says more.`);
  return lastRunAt === null
    ? "It has not run yet."
    : `It last ran at ${readableTime(`${lastRunAt.slice(0, 19)}.000Z`)} UTC.`;
}

function checkAlerts({ settings }: Services, monitor: Monitor): string {
  const problems = checkDestinations(settings, [monitor]);
  if (problems.length > 0) throw new Error(problems.join(" "));
  const names = chooseDestinations(settings, monitor).map(({ name }) => name);
  return names.length === 0
    ? "There is no destination, so nothing is sent."
    : `They go to ${names.join(", ")}. "spikewatch alert test" tries that.`;
}

/** `isRunning` says that there is an app whose detection timer should be ticking. */
export function planChecks(services: Services, isRunning: boolean): Check[] {
  const { settings, monitors, hubs } = services;
  const { iot } = hubs;
  return [
    { name: "configuration", run: () => `${settings.configPath} has ${counted(monitors.length, "monitor")}.` },
    ...settings.warnings.map((text) => ({ name: "settings", run: () => ({ text, isWarning: true }) })),
    { name: STORAGE, run: () => checkStorage(services) },
    { name: "hub", run: () => checkHub(hubs.events, settings.eventHub) },
    ...(iot ? [{ name: "IoT Hub", run: () => checkHub(iot, settings.iotHub) }] : []),
    { name: "dead letters", needsStorage: true, run: () => checkDeadLetters(services) },
    ...monitors.flatMap((monitor): Check[] => [
      { name: `${monitor.id}: source`, needsStorage: true, run: () => checkSource(services, monitor) },
      { name: `${monitor.id}: metrics`, needsStorage: true, run: () => checkMetrics(services, monitor) },
      ...(isRunning
        ? [{ name: `${monitor.id}: detection`, needsStorage: true, run: () => checkDetection(services, monitor) }]
        : []),
      { name: `${monitor.id}: alerts`, run: () => checkAlerts(services, monitor) },
    ]),
  ];
}
