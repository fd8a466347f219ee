import {
  DESTINATION_TYPES,
  destinationKey,
  requiredSettings,
  settingsOf,
  type DestinationConfig,
} from "../../monitors/alert-schema.js";
import type { Monitor } from "../../monitors/monitor.js";
import type { Settings } from "../../monitors/settings.js";
import type { OwnSettings } from "./adapter.js";
import { ADAPTERS } from "./adapters.js";

export interface Destination extends DestinationConfig {
  key: string;
  /** For people: `slack (SLACK_WEBHOOK_URL)`. */
  name: string;
  minSeverity: number;
}

function toDestination(config: DestinationConfig): Destination {
  const named = settingsOf(config).filter(({ key, isOptional }, at) => at === 0 || (config[key] && !isOptional));
  const name = `${config.type} (${named.map((setting) => setting.name).join(", ")})`;
  return { minSeverity: 0, ...config, key: destinationKey(config), name };
}

const DEFAULTS = DESTINATION_TYPES.map((type) => toDestination({ type }));

const findUnset = (settings: Settings, config: DestinationConfig): string | undefined =>
  settingsOf(config).find(({ key, name, isOptional }) => (!isOptional || config[key]) && !settings.secret(name))?.name;

/** A monitor's destinations. A replay has none. */
export function chooseDestinations(settings: Settings, { alerts }: Pick<Monitor, "alerts">): Destination[] {
  if (settings.local === "replay") return [];
  return alerts?.map(toDestination) ?? DEFAULTS.filter((destination) => !findUnset(settings, destination));
}

/** Also the default destinations whose main setting is set while another is not, since someone meant to use them. */
export function intendedDestinations(settings: Settings, monitor: Monitor): Destination[] {
  if (monitor.alerts || settings.local === "replay") return chooseDestinations(settings, monitor);
  return DEFAULTS.filter((destination) => settings.secret(requiredSettings(destination)[0]!));
}

export function ownSettings(settings: Settings, destination: Destination): OwnSettings {
  return Object.fromEntries(
    settingsOf(destination).map(({ key, name }) => [key, { name, value: settings.secret(name) }]),
  );
}

/** Why nothing can be sent to a destination. It never quotes a setting's value. */
export function findProblem(settings: Settings, destination: Destination): string | undefined {
  const unset = findUnset(settings, destination);
  if (unset) return `The setting ${unset} is not set: set it, or leave the destination out of "alerts".`;
  return ADAPTERS[destination.type].findProblem(ownSettings(settings, destination));
}

/** What keeps the monitors' messages from being sent, a sentence each. It contacts nothing. */
export function checkDestinations(settings: Settings, monitors: readonly Monitor[]): string[] {
  return monitors.flatMap((monitor) =>
    intendedDestinations(settings, monitor).flatMap((destination) => {
      const problem = findProblem(settings, destination);
      return problem ? `${monitor.id} cannot send to ${destination.type}. ${problem}` : [];
    }),
  );
}
