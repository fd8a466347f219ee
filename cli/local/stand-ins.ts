import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { readSettings } from "../../shared/monitors/settings.js";
import { openApp, type App } from "../../shared/app/open-app.js";
import { checkFormat } from "../../shared/storage/check-format.js";
import { startAzurite } from "./azurite.js";
import { startHub, type LocalHub } from "./hub/index.js";

/** Two show that partitions are independent; more would only queue for the one Azurite. */
const PARTITIONS = 2;

export interface StandIns {
  /** The settings that point an app at these stand-ins. */
  environment: Record<string, string>;
  /** The command's own way to them. */
  app: App;
  /** By the name of the connection's setting. */
  hubs: Record<string, LocalHub> & { EVENT_HUB_CONNECTION: LocalHub };
  /** Rejects if storage ends before it is told to. */
  failed: Promise<never>;
  stop(): Promise<void>;
}

export interface StandInOptions {
  folder: string;
  /** Keeps the tables in memory only. */
  scratch?: boolean;
  /** SPIKEWATCH_CONFIG, SPIKEWATCH_LOCAL and whatever else overrides the environment. */
  settings: Record<string, string>;
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (cause) {
    throw new Error(
      `The folder ${folder} cannot be made (${(cause as NodeJS.ErrnoException).code}). Choose another with --data.`,
      { cause },
    );
  }
}

/** Starts local storage and hubs on a data folder. A local run never touches the connections of a deployed app. */
export async function startStandIns({ folder, scratch, settings }: StandInOptions): Promise<StandIns> {
  const environment: Record<string, string> = {
    WEBSITE_HOSTNAME: "",
    IOT_HUB_CONNECTION: "",
    IOT_HUB_CONNECTION__fullyQualifiedNamespace: "",
    ...settings,
  };
  const open = (): App => openApp(readSettings({ ...process.env, ...environment }, "."));
  // A wrong setting or monitor is found before anything is started or created.
  const { iotHubMonitor } = open().settings;
  makeFolder(folder);

  const stops: (() => Promise<void>)[] = [];
  let stopping = false;
  async function stop(): Promise<void> {
    stopping = true;
    for (const next of stops.splice(0).reverse()) await next();
  }
  async function addHub(name: string, setting: string): Promise<LocalHub> {
    const hub = await startHub({ folder: join(folder, `hub-${name}`), name, partitions: PARTITIONS });
    stops.push(() => hub.stop());
    environment[setting] = hub.connectionString;
    return hub;
  }

  try {
    const azurite = await startAzurite(scratch ? {} : { folder: join(folder, "tables") });
    stops.push(() => azurite.stop());
    environment.AzureWebJobsStorage = azurite.connectionString;
    const hubs: StandIns["hubs"] = { EVENT_HUB_CONNECTION: await addHub("events", "EVENT_HUB_CONNECTION") };
    if (iotHubMonitor !== undefined) hubs.IOT_HUB_CONNECTION = await addHub("iot", "IOT_HUB_CONNECTION");
    const app = open();
    stops.push(() => app.close());
    await checkFormat(app.services(console).storage);

    const failed = new Promise<never>((_resolve, reject) => {
      void azurite.exited.then(
        () =>
          stopping ||
          reject(new Error("Local storage (Azurite) stopped. Start again: the hub's log holds what it had not saved.")),
      );
    });
    failed.catch(() => {});
    return { environment, app, hubs, failed, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
