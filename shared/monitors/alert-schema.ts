import { z } from "zod";

/** A key of a monitor's destination that names an app setting. */
export type SettingKey = "urlSetting" | "secretSetting" | "keySetting" | "fromSetting" | "toSetting";

export interface DestinationSetting {
  /** The app setting that is read unless the monitor names another. */
  name: string;
  holds: string;
  /** The destination works without it, unless the monitor names it. */
  isOptional?: true;
  /** A log may show its value. */
  isPlain?: true;
}

const url = (name: string): DestinationSetting => ({ name, holds: "the URL" });

const SETTINGS = {
  slack: { urlSetting: url("SLACK_WEBHOOK_URL") },
  teams: { urlSetting: url("TEAMS_WEBHOOK_URL") },
  discord: { urlSetting: url("DISCORD_WEBHOOK_URL") },
  email: {
    urlSetting: { name: "SMTP_URL", holds: "the SMTP server's URL" },
    fromSetting: { name: "EMAIL_FROM", holds: "the sender's address", isPlain: true },
    toSetting: { name: "EMAIL_TO", holds: "the recipients' addresses", isPlain: true },
  },
  pagerduty: {
    keySetting: { name: "PAGERDUTY_ROUTING_KEY", holds: "the integration key" },
    urlSetting: { name: "PAGERDUTY_API_URL", holds: "the Events API's URL", isOptional: true, isPlain: true },
  },
  webhook: {
    urlSetting: url("WEBHOOK_URL"),
    secretSetting: { name: "WEBHOOK_SECRET", holds: "the signing secret", isOptional: true },
  },
  "power-bi": { urlSetting: url("POWER_BI_URL") },
} satisfies Record<string, Partial<Record<SettingKey, DestinationSetting>>>;

export type DestinationType = keyof typeof SETTINGS;

export const DESTINATION_TYPES = Object.keys(SETTINGS) as DestinationType[];

export type DestinationConfig = { type: DestinationType; minSeverity?: number } & Partial<Record<SettingKey, string>>;

/** The settings that a destination reads, under the names that its monitor gives them. The first is the main one. */
export function settingsOf(config: DestinationConfig): (DestinationSetting & { key: SettingKey })[] {
  const entries = Object.entries(SETTINGS[config.type]) as [SettingKey, DestinationSetting][];
  return entries.map(([key, setting]) => ({ ...setting, key, name: config[key] ?? setting.name }));
}

export const requiredSettings = (config: DestinationConfig): string[] =>
  settingsOf(config).flatMap(({ name, isOptional }) => (isOptional ? [] : name));

/** Names a destination in storage. Monitors that share one share its order and its rate limit. */
export const destinationKey = (config: DestinationConfig): string =>
  [config.type, ...requiredSettings(config)].join(".");

const settingName = ({ name, holds }: DestinationSetting): z.ZodType =>
  z
    .string()
    .regex(/^[A-Za-z_]\w{0,99}$/, `it must name an app setting, such as ${name}: put ${holds} in that setting`)
    .optional()
    .describe(`The app setting that holds ${holds}. The default is ${name}.`);

const minSeverity = z.number().min(0).max(1).optional().describe("Incidents below this severity are not sent here.");

const [first, ...others] = DESTINATION_TYPES.map((type) =>
  z.strictObject({
    type: z.literal(type),
    ...Object.fromEntries(settingsOf({ type }).map((setting) => [setting.key, settingName(setting)])),
    ...(type !== "power-bi" && { minSeverity }),
  }),
);
const destination = z.discriminatedUnion("type", [first!, ...others]) as z.ZodType<DestinationConfig>;

/** The keys that alerting adds to a monitor. */
export const alertKeys = {
  alerts: z
    .array(destination)
    // The messages for all of a monitor's destinations are stored in one transaction.
    .max(8)
    .superRefine((destinations, context) => {
      const keys = destinations.map(destinationKey);
      const index = keys.findIndex((key, at) => keys.indexOf(key) < at);
      if (index < 0) return;
      const distinctive = settingsOf(destinations[index]!).findLast(({ isOptional }) => !isOptional)!.key;
      const message = `that destination is already listed: remove it or give it another ${distinctive}`;
      context.addIssue({ code: "custom", path: [index, "type"], message });
    })
    .optional()
    .describe("Where alerts go. Without this key, to every destination whose default settings are set."),
  silentAfter: z.int().min(1).optional().describe("Open an incident when a series has no event for this many buckets."),
};
