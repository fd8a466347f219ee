import { setTimeout as sleep } from "node:timers/promises";
import { openHub } from "../events/open-hub.js";
import { loadMonitors } from "../monitors/load-monitors.js";
import type { Monitor } from "../monitors/monitor.js";
import { readSettings, type Settings } from "../monitors/settings.js";
import { openStorage } from "../storage/open-storage.js";
import { withRetries, type StorageUse } from "../storage/with-retries.js";
import { describeError } from "../telemetry/describe-error.js";
import { createLog, type LogTarget } from "../telemetry/log.js";
import { createTextScorer } from "../text/score-texts.js";
import type { Services } from "./services.js";

/** What the runs of one instance share: validated configuration and open connections, but no state. */
export interface App extends Pick<Services, "settings" | "monitors"> {
  /** Why the app could not start. It then has no monitors and no connections, and runs nothing. */
  fault?: string;
  /** The services of one run. Its storage calls are counted into `use`. */
  services(target: LogTarget, use?: StorageUse): Services;
  close(): Promise<void>;
}

export function openApp(settings: Settings, monitors: Monitor[] = loadMonitors(settings)): App {
  const storage = openStorage(settings.storage);
  const hubs = { events: openHub(settings.eventHub), iot: settings.iotHub.connection && openHub(settings.iotHub) };
  // The scorer outlives a run, because it remembers a failing service. Its warnings go to the run that called last.
  let warn: (message: string) => void;
  const scoreTexts = createTextScorer({ azure: settings.language, warn: (message) => warn(message) });

  return {
    settings,
    monitors,
    services(target, use = { storageCalls: 0, storageRetries: 0 }) {
      const log = createLog(target);
      return {
        settings,
        monitors,
        storage: withRetries(storage, use, sleep),
        hubs,
        scoreTexts: (texts) => {
          warn = log.warn;
          return scoreTexts(texts);
        },
        log,
        now: Date.now,
        sleep,
      };
    },
    async close() {
      await Promise.all([hubs.events.close(), hubs.iot?.close()]);
    },
  };
}

/** Opens the app for the host, which would take a throw as a good start with no functions. So this never throws. */
export function startApp(environment: NodeJS.ProcessEnv, root: string): App {
  try {
    return openApp(readSettings(environment, root));
  } catch (error) {
    const { SPIKEWATCH_API_KEY, SPIKEWATCH_LOCAL, WEBSITE_HOSTNAME } = environment;
    const forKeyCheck = readSettings({ SPIKEWATCH_API_KEY, SPIKEWATCH_LOCAL, WEBSITE_HOSTNAME }, root);
    return { ...openApp(forKeyCheck, []), fault: `The app could not start. ${describeError(error)}` };
  }
}
