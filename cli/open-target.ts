import { readSettings } from "../shared/monitors/settings.js";
import { openApp, type App } from "../shared/app/open-app.js";
import { findRunning } from "./dev/running-file.js";
import { findConfig } from "./find-config.js";
import type { TargetOptions } from "./shared-options.js";

const openWith = (settings: Record<string, string>): App => openApp(readSettings({ ...process.env, ...settings }, "."));

/** The deployed app, by the same settings that it has. */
export function openRemote(config: string | undefined): App {
  return openWith({ SPIKEWATCH_CONFIG: findConfig(config), SPIKEWATCH_LOCAL: "" });
}

/** The deployed app, or the `dev` that is running on the data folder. */
export function openRunning({ config, data, remote }: TargetOptions): App | undefined {
  if (remote) return openRemote(config);
  const running = findRunning(data);
  return running && openWith({ ...running, ...(config && { SPIKEWATCH_CONFIG: findConfig(config) }) });
}

/** Starts storage and the hub on the data folder, with no functions, until the app is closed. */
export async function openStopped({ config, data }: TargetOptions): Promise<App> {
  const { startStandIns } = await import("./local/stand-ins.js");
  const standIns = await startStandIns({
    folder: data,
    settings: { SPIKEWATCH_CONFIG: findConfig(config), SPIKEWATCH_LOCAL: "dev" },
  });
  return { ...standIns.app, close: () => standIns.stop() };
}
