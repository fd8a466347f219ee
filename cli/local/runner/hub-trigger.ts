import type { LocalHub } from "../hub/index.js";
import { triggerOption, type Registration } from "./app.js";
import { hubBatch } from "./hub-batch.js";
import type { Invoker } from "./invoker.js";
import type { BatchLimits, Position, PumpOptions } from "./partition-pump.js";

/** Where the runner keeps its place. `hub` is the name of the trigger's connection setting. */
export interface Checkpoints {
  read(hub: string, partitionId: string): Promise<Position | undefined>;
  write(hub: string, partitionId: string, position: Position): Promise<void>;
}

export interface HubTriggerOptions {
  /** The hub behind each connection setting. A trigger whose setting is not here stays off, with a warning. */
  hubs: Record<string, LocalHub>;
  checkpoints: Checkpoints;
  /** Called after each batch and its checkpoint. */
  onBatch?(batch: { hub: string; partitionId: string; size: number }): void;
}

/** Plans one pump for each partition that a hub trigger reads. */
export function planPumps(
  registration: Registration,
  options: HubTriggerOptions,
  limits: BatchLimits,
  invoker: Invoker,
): PumpOptions[] {
  const { name: functionName, trigger } = registration;
  const warn = (message: string): void => invoker.log({ level: "warning", functionName, message });
  const setting = triggerOption(registration, "connection") ?? "";
  const hub = options.hubs[setting];
  if (!hub) {
    warn(`Not started: there is no local hub for the connection ${setting}.`);
    return [];
  }
  if (trigger.cardinality !== "many") {
    throw new Error(
      `The local runner delivers batches only. Give the function ${functionName} the cardinality "many".`,
    );
  }
  // The EntityPath of a connection string overrides this name, but the host still refuses a setting that is missing.
  triggerOption(registration, "eventHubName");
  const origin = { eventHubName: hub.name, consumerGroup: triggerOption(registration, "consumerGroup") ?? "$Default" };
  const binary = trigger.dataType === "binary";

  return [...hub.partitions].map(([partitionId, partition]) => ({
    partition,
    ...limits,
    invoker,
    readCheckpoint: () => options.checkpoints.read(setting, partitionId),
    writeCheckpoint: (position) => options.checkpoints.write(setting, partitionId, position),
    handle: (events) => invoker.invoke(registration, hubBatch(events, { ...origin, partitionId }, binary)),
    onBatch: (size) => options.onBatch?.({ hub: setting, partitionId, size }),
    warn: (message) => warn(`Partition ${partitionId} of the hub ${hub.name} ${message}`),
  }));
}
