import { basename } from "node:path";
import { describeIssue, wordRule } from "./describe-issue.js";
import { resolveMonitor, type Monitor } from "./monitor.js";
import { monitorsSchema } from "./monitors-schema.js";
import { readJsonFile } from "./read-json-file.js";
import type { Settings } from "./settings.js";

const DEMO_DEVICES = {
  id: "devices",
  title: "Office thermometers",
  source: { type: "demo", stream: "devices" },
  groupBy: "deviceId",
  granularity: "minutely",
  window: 15,
  metrics: [{ name: "temperature", aggregate: "max", field: "temperature" }],
};

export function parseMonitors(document: unknown, fileName = "monitors.json"): Monitor[] {
  const { data, error } = monitorsSchema.safeParse(document, { error: wordRule });
  if (data) return data.monitors.map(resolveMonitor);
  // A misspelt key also shows up as a missing one; the misspelling is the cause.
  const issue = error.issues.find(({ code }) => code === "unrecognized_keys") ?? error.issues[0]!;
  throw new Error(`${fileName}: ${describeIssue(issue, document)}`);
}

export const readMonitors = (path: string): Monitor[] => parseMonitors(readJsonFile(path), basename(path));

/** On a developer's machine with no X credentials, the demo source stands in for X. */
function withDemo(monitors: Monitor[], settings: Settings): Monitor[] {
  const readsX = ({ source }: Monitor): boolean => source.type.split("-")[0] === "x";
  const hasCredentials = settings.secret("X_BEARER_TOKEN") ?? settings.secret("X_API_KEY");
  if (settings.local === undefined || settings.local === "replay" || hasCredentials) return monitors;

  const simulated = monitors.map((monitor) =>
    readsX(monitor) ? resolveMonitor({ ...monitor, source: { type: "demo", stream: "posts" } }) : monitor,
  );
  const addDevices = settings.local === "demo" && monitors.every((each) => readsX(each) && each.id !== DEMO_DEVICES.id);
  return addDevices ? [...simulated, ...parseMonitors({ monitors: [DEMO_DEVICES] })] : simulated;
}

export function loadMonitors(settings: Settings): Monitor[] {
  const monitors = readMonitors(settings.configPath);
  const { iotHubMonitor } = settings;
  if (iotHubMonitor !== undefined && !monitors.some(({ id }) => id === iotHubMonitor)) {
    const ids = monitors.map(({ id }) => id).join(", ");
    throw new Error(`The setting IOT_HUB_MONITOR is "${iotHubMonitor}", but the monitors are: ${ids}.`);
  }
  return withDemo(monitors, settings);
}
