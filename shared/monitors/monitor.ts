import { defaultMemory } from "../detection/judge.js";
import type { MonitorConfig } from "./monitors-schema.js";
import { sourceTiming, type SourceTiming } from "./source-schema.js";

const GRANULARITY_MS = { minutely: 60_000, hourly: 3_600_000, daily: 86_400_000 };

export type Metric = MonitorConfig["metrics"][number] & Pick<MonitorConfig, "direction" | "minCount">;

/** A validated monitor, with every default filled in. */
export interface Monitor extends Omit<MonitorConfig, "metrics" | "title">, SourceTiming {
  title: string;
  metrics: Metric[];
  memory: number;
  /** The length of one bucket. */
  stepMs: number;
  /** The distinct fields that the metrics read. */
  fields: string[];
  simulated: boolean;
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
