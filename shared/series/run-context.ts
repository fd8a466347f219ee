import type { Monitor } from "../monitors/monitor.js";
import type { Settings } from "../monitors/settings.js";
import type { Storage } from "../storage/table.js";
import type { Log } from "../telemetry/log.js";

/** What every stage is given. One that needs a hub or the text scorer as well says so in its own signature. */
export interface RunContext {
  settings: Settings;
  monitors: Monitor[];
  storage: Storage;
  log: Log;
  now: () => number;
  sleep: (ms: number) => Promise<void>;
}
