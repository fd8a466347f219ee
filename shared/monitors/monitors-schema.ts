import { z } from "zod";
import { DEFAULT_SETTLE_AFTER } from "../detection/judge.js";
import { alertKeys } from "./alert-schema.js";
import { detectorSchema } from "./detector-schema.js";
import { sourceSchema } from "./source-schema.js";
import { tallyKey } from "./tally-key.js";
import { fieldPath, whereSchema } from "./where-schema.js";

const direction = z.enum(["up", "down", "both"]);
const minCount = z.int().min(1);

function isTimeZone(timeZone: string): boolean {
  try {
    return timeZone === "UTC" || Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

const metric = z
  .strictObject({
    name: z
      .string()
      .min(1)
      .max(100)
      .regex(/^[^\n]*$/, "a name is one line")
      .describe("The metric's name in charts, alerts and routes."),
    aggregate: z.enum(["count", "sum", "avg", "min", "max", "increase"]),
    field: fieldPath
      .optional()
      .describe("The events' numeric field, or its path such as cpu.load. A count counts the events that have it."),
    where: whereSchema.optional(),
    direction: direction.optional().describe("The side of the band that counts as an anomaly."),
    minCount: minCount.optional().describe("The fewest events that make a bucket evidence."),
    minChange: z.number().min(0).optional().describe("The least distance from the expected value that matters."),
  })
  .refine(({ aggregate, field }) => aggregate === "count" || field !== undefined, {
    path: ["field"],
    error: 'every aggregate but "count" needs the name of a numeric field',
  });

function uniqueBy<Key extends string>(key: Key) {
  return (items: Record<Key, string>[], context: z.RefinementCtx): void => {
    items.forEach((item, index) => {
      if (items.findIndex((other) => other[key] === item[key]) === index) return;
      context.addIssue({ code: "custom", path: [index, key], message: `that ${key} is already used: choose another` });
    });
  };
}

const monitor = z.strictObject({
  id: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]{0,63}$/, "an id is up to 64 letters, digits, dots, dashes and underscores")
    .describe("Names the monitor in routes, events and storage."),
  title: z.string().min(1).max(200).optional().describe("The name shown in alerts and on the dashboard."),
  source: sourceSchema,
  groupBy: fieldPath.optional().describe("Gives each value of this field or path its own series."),
  maxGroups: z.int().min(1).max(10_000).default(2000).describe("Events of further groups become dead letters."),
  granularity: z.enum(["minutely", "hourly", "daily"]).default("hourly"),
  customInterval: z.int().min(1).max(10_000).default(1).describe("Multiplies the granularity."),
  window: z
    .int()
    .min(12, "detection needs at least 12 points")
    .max(8640)
    .default(72)
    .describe("Each bucket is judged as the last of this many."),
  memory: z
    .int()
    .min(0)
    .max(8640)
    .optional()
    .describe("The buckets that rhythms are learnt from: by default four weeks, from 400 to 2,016. 0 turns it off."),
  timeZone: z
    .string()
    .refine(isTimeZone, "it must name a zone, such as Europe/Berlin")
    .default("UTC")
    .describe("The clock that daily and weekly rhythms follow."),
  settleAfter: z
    .int()
    .min(1)
    .max(8640)
    .default(DEFAULT_SETTLE_AFTER)
    .describe("A lasting change is taken as normal after this many buckets."),
  resolveAfter: z
    .int()
    .min(1)
    .max(1000)
    .default(3)
    .describe("An incident ends after this many normal buckets in a row."),
  sensitivity: z.number().min(0).max(99).default(95).describe("Lower means a wider band and fewer anomalies."),
  maxAnomalyRatio: z.number().gt(0).max(0.49).default(0.25).describe("The largest share of anomalies in a window."),
  direction: direction.default("both").describe("The default for the monitor's metrics."),
  minCount: minCount.default(1).describe("The default for the monitor's metrics."),
  graceSeconds: z.int().min(0).max(86_400).default(30).describe("How long a finished bucket waits for pushed events."),
  metrics: z.array(metric).min(1).max(20).superRefine(uniqueBy("name")),
  detector: detectorSchema.optional(),
  ...alertKeys,
});

/** A row holds one bucket of a sixteenth of the groups, and has room for this many tallies of full-precision numbers. */
const MAX_TALLIES = 120_000;

function fitsRows({ groupBy, maxGroups, metrics }: MonitorConfig, context: z.RefinementCtx): void {
  const tallies = new Set(metrics.flatMap((each) => tallyKey(each) ?? [])).size;
  if (groupBy === undefined || maxGroups * tallies <= MAX_TALLIES) return;
  const most = Math.floor(MAX_TALLIES / tallies);
  const message = `storage has room for ${most} groups with these metrics: lower it, or move some metrics to another monitor`;
  context.addIssue({ code: "custom", path: ["maxGroups"], message });
}

export const monitorsSchema = z
  .strictObject({
    $schema: z.string().optional(),
    monitors: z.array(monitor.superRefine(fitsRows)).min(1).superRefine(uniqueBy("id")),
  })
  .meta({ title: "Spikewatch monitors" });

export type MonitorConfig = z.output<typeof monitor>;
