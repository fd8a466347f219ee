import { defaultMemory } from "../detection/judge.js";
import type { MonitorConfig } from "./monitors-schema.js";
import { sourceTiming, type SourceTiming } from "./source-schema.js";
import { tallyKey } from "./tally-key.js";
import type { Condition } from "./where-schema.js";

export { tallyKey };

const GRANULARITY_MS = { minutely: 60_000, hourly: 3_600_000, daily: 86_400_000 };

export type Metric = MonitorConfig["metrics"][number] & Pick<MonitorConfig, "direction" | "minCount">;

/** What one tally takes from an event that meets its conditions: a field's value, or without a field its weight. */
export interface TallyInput {
  key: string;
  field: string | undefined;
  conditions: [path: string, condition: Condition][];
}

/** A validated monitor, with every default filled in. */
export interface Monitor extends Omit<MonitorConfig, "metrics" | "title">, SourceTiming {
  title: string;
  metrics: Metric[];
  memory: number;
  /** The length of one bucket. */
  stepMs: number;
  /** The distinct numeric fields that the metrics read. */
  fields: string[];
  /** The distinct fields, of any type, that their `where` reads. */
  filterFields: string[];
  /** In the order of their keys. */
  tallies: TallyInput[];
  simulated: boolean;
}

function talliesOf(metrics: MonitorConfig["metrics"]): TallyInput[] {
  const tallies = new Map<string, TallyInput>();
  for (const metric of metrics) {
    const key = tallyKey(metric);
    if (key !== undefined)
      tallies.set(key, { key, field: metric.field, conditions: Object.entries(metric.where ?? {}) });
  }
  return [...tallies.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
}

export function resolveMonitor(config: MonitorConfig): Monitor {
  const { source, direction, minCount } = config;
  const stepMs = GRANULARITY_MS[config.granularity] * config.customInterval;
  return {
    ...config,
    ...sourceTiming(source),
    title: config.title ?? config.id,
    metrics: config.metrics.map((metric) => ({ direction, minCount, ...metric })),
    stepMs,
    memory: config.memory ?? defaultMemory(stepMs),
    fields: [...new Set(config.metrics.flatMap(({ field }) => field ?? []))],
    filterFields: [...new Set(config.metrics.flatMap(({ where = {} }) => Object.keys(where)))],
    tallies: talliesOf(config.metrics),
    simulated: source.type === "demo" || source.type === "texts",
  };
}

/**
 * Names a monitor's stored rows. It holds all that gives those rows their meaning, so another bucket length or
 * grouping starts a history of its own, and simulated data never meets real data.
 */
export function storageKey({ id, stepMs, groupBy, simulated }: Monitor): string {
  const grouping = groupBy === undefined ? "" : `~${Buffer.from(groupBy).toString("base64url")}`;
  return `${id}~${stepMs / 60_000}m${grouping}${simulated ? "~simulated" : ""}`;
}
