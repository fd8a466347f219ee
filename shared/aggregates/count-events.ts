// One monitor's share of a batch, from its scores to its buckets' rows.
import pLimit, { type LimitFunction } from "p-limit";
import type { DeliveredEvent } from "../events/read-batch.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import { groupInto } from "../series/group-into.js";
import type { RunContext } from "../series/run-context.js";
import { settleAll } from "../series/settle-all.js";
import { shardOf } from "../series/shards.js";
import { isRefusal, statusOf } from "../storage/with-retries.js";
import { describeError } from "../telemetry/describe-error.js";
import type { ScoreTexts } from "../text/score-texts.js";
import { admitGroups, whyNotAdmitted } from "./groups.js";
import { keptFrom } from "./kept-from.js";
import { narrowDown, rethrowIfPassing } from "./narrow-down.js";
import { recordCollection } from "./record-collection.js";
import { scoreEvents } from "./score-events.js";
import { tryOut, upsertShard } from "./upsert-shard.js";

type Events = readonly DeliveredEvent[];

export interface Counting extends RunContext {
  scoreTexts: ScoreTexts;
  /** Makes dead letters, and resolves once they are stored: a later event's position would hide that they are not. */
  setAside: (events: Events, reason: string) => Promise<void>;
}

export function whyFailed(error: unknown): string {
  const refusal = isRefusal(error) ? `storage answered HTTP ${statusOf(error)}, ` : "";
  return `it could not be counted: ${refusal}${describeError(error)}`;
}

export const whyFull = ({ id }: Monitor): string =>
  `its bucket of the monitor ${id} is full: use a finer granularity, or send no ids`;

function byShard(monitor: Monitor, events: Events): [string, Events][] {
  const groups = new Set(events.map(({ group }) => group));
  const shards = new Map([...groups].map((group) => [group, shardOf(monitor, group)]));
  return [...groupInto(events, ({ group }) => shards.get(group)!)];
}

/** An event that an earlier attempt or delivery has counted is no dead letter, or retrying that would count it again. */
async function giveUp(context: Counting, events: Events, error: unknown): Promise<void> {
  const { monitor } = events[0]!;
  for (const [shard, inShard] of byShard(monitor, events)) {
    const { uncounted } = await tryOut(context, shard, monitor.stepMs, inShard).catch((failure: unknown) => {
      rethrowIfPassing(failure);
      return { uncounted: inShard };
    });
    await context.setAside(uncounted, whyFailed(error));
  }
}

/** Scores the events that retention keeps, and admits their groups. Resolves to those that can be counted. */
export async function admitEvents(context: Counting, monitor: Monitor, delivered: Events): Promise<Events> {
  const failed = (part: Events, error: unknown): Promise<void> => giveUp(context, part, error);
  // A pruned bucket has forgotten which events it counted.
  const oldest = keptFrom(context, monitor);
  const isKept = ({ time }: DeliveredEvent): boolean => time >= oldest;
  await context.setAside(
    delivered.filter((event) => !isKept(event)),
    "it is older than SPIKEWATCH_RETENTION_DAYS keeps",
  );

  const scored = await narrowDown(delivered.filter(isKept), (part) => scoreEvents(context, part), failed);
  let admitted = new Set<string>();
  const asked = await narrowDown(
    scored,
    async (part) => (admitted = await admitGroups(context.storage, monitor, new Set(part.map(({ group }) => group)))),
    failed,
  );
  const isAdmitted = ({ group }: DeliveredEvent): boolean => admitted.has(group);
  await context.setAside(
    asked.filter((event) => !isAdmitted(event)),
    whyNotAdmitted(monitor, admitted.size),
  );
  return asked.filter(isAdmitted);
}

/** One instance's batches take turns at a shard, which spares them lost races. ETags alone keep the result right. */
const turnsByInstance = new WeakMap<Monitor[], Map<string, LimitFunction>>();

function turnAt({ monitors }: RunContext, shard: string): LimitFunction {
  const turns = turnsByInstance.get(monitors) ?? new Map<string, LimitFunction>();
  turnsByInstance.set(monitors, turns);
  if (!turns.has(shard)) turns.set(shard, pLimit(1));
  return turns.get(shard)!;
}

async function countInShard(
  context: Counting,
  monitor: Monitor,
  shard: string,
  events: Events,
  mayWrite: Promise<void>,
): Promise<number> {
  let added = 0;
  const upsert = (part: Events): Promise<void> =>
    upsertShard(context, shard, monitor.stepMs, part, {
      mayWrite,
      onAdded: (count) => (added += count),
      onFull: (refused) => context.setAside(refused, whyFull(monitor)),
    });
  try {
    await upsert(events);
  } catch (error) {
    rethrowIfPassing(error);
    // Each bucket is narrowed down by itself, so that one that takes nothing costs the others no event.
    for (const inBucket of groupInto(events, ({ time }) => bucketOf(time, monitor.stepMs)).values()) {
      await narrowDown(inBucket, upsert, (part, failure) => giveUp(context, part, failure));
    }
  }
  return added;
}

/** For a record that is no event's fault, and is not worth blocking the partition for. */
export function goOnWithout({ log }: RunContext, what: string): (error: unknown) => void {
  return (error) => {
    rethrowIfPassing(error);
    log.error(`Counting goes on, but ${what} could not be stored. ${describeError(error)}`);
  };
}

/** Resolves to the number of events that were new. */
export async function countEvents(context: Counting, monitor: Monitor, delivered: Events): Promise<number> {
  const events = await admitEvents(context, monitor, delivered);
  if (events.length === 0) return 0;
  const recorded = recordCollection(context, monitor, events, []).catch(
    goOnWithout(context, `what ${monitor.id} collects`),
  );
  const added = await settleAll([
    recorded.then(() => 0),
    ...byShard(monitor, events).map(([shard, inShard]) =>
      turnAt(context, shard)(() => countInShard(context, monitor, shard, inShard, recorded)),
    ),
  ]);
  // Pruning may have dropped a group since it was admitted. It looks again afterwards, so one of us sees the other.
  if (context.settings.retentionDays !== undefined) {
    const groups = new Set(events.map(({ group }) => group));
    await admitGroups(context.storage, monitor, groups).catch(goOnWithout(context, `the groups of ${monitor.id}`));
  }
  return added.reduce((sum, count) => sum + count, 0);
}
