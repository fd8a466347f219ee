import { resolve } from "node:path";
import { readConnection, type Connection } from "./connection.js";

export interface HubSettings {
  /** The name of the connection's setting, which is what a trigger is given. */
  setting: string;
  connection: Connection | undefined;
  name: string;
  consumerGroup: string;
}

export interface Settings {
  configPath: string;
  /** Set by the local commands: `demo` is `dev` with the default monitors. Never set in Azure. */
  local?: "demo" | "dev" | "replay";
  apiKey?: string;
  storage?: Connection;
  eventHub: HubSettings;
  iotHub: HubSettings;
  iotHubMonitor?: string;
  language?: { endpoint: string; key: string };
  retentionDays?: number;
  /** Where people reach the dashboard, for the links in alerts. It has no trailing slash. */
  publicUrl?: string;
  /** What the app runs without, one sentence for each setting. It names no value. */
  warnings: string[];
  /** A secret that a source, detector or destination names. */
  secret(name: string): string | undefined;
}

type Read = (name: string) => string | undefined;

function readHub(prefix: string, read: Read): HubSettings {
  const setting = `${prefix}_CONNECTION`;
  const connection = readConnection(setting, read(`${setting}__fullyQualifiedNamespace`), read);
  const entityPath = /EntityPath=([^;]+)/i.exec(read(setting) ?? "")?.[1];
  return {
    setting,
    connection,
    name: entityPath ?? read(`${prefix}_NAME`) ?? "events",
    consumerGroup: read(`${prefix}_CONSUMER_GROUP`) ?? "$Default",
  };
}

function readStorage(read: Read): Connection | undefined {
  const account = read("AzureWebJobsStorage__accountName");
  const address =
    read("AzureWebJobsStorage__tableServiceUri") ?? (account && `https://${account}.table.core.windows.net`);
  return readConnection("AzureWebJobsStorage", address, read);
}

function readUrl(name: string, read: Read): string | undefined {
  const url = read(name);
  if (url === undefined || (/^https?:\/\//.test(url) && URL.canParse(url))) return url?.replace(/\/+$/, "");
  throw new Error(`The setting ${name} must be a URL that starts with https://.`);
}

function readLanguage(read: Read, unresolved: string[]): Settings["language"] {
  const endpoint = readUrl("AZURE_LANGUAGE_ENDPOINT", read);
  const key = read("AZURE_LANGUAGE_KEY");
  if (endpoint === undefined || unresolved.includes("AZURE_LANGUAGE_KEY")) return undefined;
  if (key === undefined) throw new Error("AZURE_LANGUAGE_ENDPOINT is set, so AZURE_LANGUAGE_KEY must be set too.");
  return { endpoint, key };
}

function readRetention(read: Read): number | undefined {
  const days = read("SPIKEWATCH_RETENTION_DAYS");
  if (days === undefined) return undefined;
  if (/^[1-9]\d{0,4}$/.test(days)) return Number(days);
  throw new Error(`The setting SPIKEWATCH_RETENTION_DAYS is "${days}", but it must be a whole number of days from 1.`);
}

/** Azure passes a Key Vault reference that it cannot resolve on as text, which anyone could guess as the API key. */
const isUnresolved = (value: string | undefined): boolean => /^\s*@Microsoft\.KeyVault\(/i.test(value ?? "");

const WITHOUT: Record<string, string> = {
  SPIKEWATCH_API_KEY: "every request is refused",
  AZURE_LANGUAGE_KEY: "the built-in model scores the texts",
  IOT_HUB_CONNECTION: "the IoT Hub's telemetry is not read",
};

const warnOfUnresolved = (name: string): string =>
  `The Key Vault reference of the setting ${name} is not resolved, so ${WITHOUT[name] ?? "it counts as not set"}. ` +
  "Check that the secret exists and that the app's identity may read it, then restart the app.";

/** `root` is the folder that holds monitors.json unless SPIKEWATCH_CONFIG names another file. */
export function readSettings(environment: NodeJS.ProcessEnv, root: string): Settings {
  const read: Read = (name) => {
    const value = environment[name]?.trim();
    return !value || isUnresolved(value) ? undefined : value;
  };
  // Azure repeats each setting under this prefix.
  const unresolved = Object.keys(environment)
    .filter((name) => !name.startsWith("APPSETTING_") && isUnresolved(environment[name]))
    .sort();
  const azureHost = read("WEBSITE_HOSTNAME");
  const local = (["demo", "dev", "replay"] as const).find((mode) => mode === read("SPIKEWATCH_LOCAL"));
  const hostUrl = azureHost && `${azureHost.startsWith("localhost") ? "http" : "https"}://${azureHost}`;
  return {
    configPath: resolve(root, read("SPIKEWATCH_CONFIG") ?? "monitors.json"),
    local: azureHost === undefined ? local : undefined,
    apiKey: read("SPIKEWATCH_API_KEY"),
    storage: readStorage(read),
    eventHub: readHub("EVENT_HUB", read),
    iotHub: readHub("IOT_HUB", read),
    iotHubMonitor: read("IOT_HUB_MONITOR"),
    language: readLanguage(read, unresolved),
    retentionDays: readRetention(read),
    publicUrl: readUrl("SPIKEWATCH_PUBLIC_URL", read) ?? hostUrl,
    warnings: unresolved.map(warnOfUnresolved),
    secret: read,
  };
}
