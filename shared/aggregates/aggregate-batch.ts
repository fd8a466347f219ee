import pLimit, { type LimitFunction } from "p-limit";
import { storeDeadLetters, type DeadLetterWithBody } from "../events/dead-letters.js";
import type { HubBatch } from "../events/hub.js";
import { readBatch, toDeadLetter, type DeliveredEvent } from "../events/read-batch.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import type { Records } from "../telemetry/records.js";
import type { ScoreTexts } from "../text/score-texts.js";
import { addMarkers } from "../series/coverage.js";
import { groupInto } from "../series/group-into.js";
import { admitGroups } from "./groups.js";
import { keptFrom } from "./kept-from.js";
import { recordProgress } from "./progress.js";
import { recordCollection } from "./record-collection.js";
import { scoreEvents } from "./score-events.js";
import { settleAll } from "../series/settle-all.js";
import { shardsOf } from "../series/shards.js";
import { upsertShard } from "./upsert-shard.js";

/** One instance's batches take turns at a shard, which spares them lost races. ETags alone keep the result right. */
const turnsByInstance = new WeakMap<Monitor[], Map<string, LimitFunction>>();

function turnAt({ monitors }: RunContext, shard: string): LimitFunction {
  const turns = turnsByInstance.get(monitors) ?? new Map<string, LimitFunction>();
  turnsByInstance.set(monitors, turns);
  if (!turns.has(shard)) turns.set(shard, pLimit(1));
  return turns.get(shard)!;
}

function byMonitor<Item extends { monitor: Monitor }>(items: Item[]): [Monitor, Item[]][] {
  return [...groupInto(items, ({ monitor }) => storageKey(monitor)).values()].map((own) => [own[0]!.monitor, own]);
}

async function countEvents(
  context: RunContext & { scoreTexts: ScoreTexts },
  monitor: Monitor,
  delivered: DeliveredEvent[],
  deadLetters: DeadLetterWithBody[],
): Promise<number> {
  const refuse = (refused: DeliveredEvent[], reason: string): void => {
    for (const { origin } of refused) deadLetters.push(toDeadLetter(origin, reason));
  };
  // A pruned bucket has forgotten which events it counted.
  const oldest = keptFrom(context, monitor);
  const events = delivered.filter(({ time }) => time >= oldest);
  refuse(
    delivered.filter(({ time }) => time < oldest),
    "it is older than SPIKEWATCH_RETENTION_DAYS keeps",
  );

  await scoreEvents(context, events);
  await recordCollection(context, monitor, events, []);
  const groups = new Set(events.map(({ group }) => group));
  const admitted = await admitGroups(context.storage, monitor, groups);
  const shardOfGroup = new Map<string, string>();
  for (const [shard, names] of shardsOf(monitor, groups)) {
    for (const name of names) if (admitted.has(name)) shardOfGroup.set(name, shard);
  }

  const added = await settleAll(
    [...groupInto(events, ({ group }) => shardOfGroup.get(group))].map(async ([shard, inShard]) => {
      if (shard === undefined) {
        refuse(
          inShard,
          `its ${monitor.groupBy} is new, and the monitor ${monitor.id} is at its limit of ${admitted.size} groups: raise maxGroups`,
        );
        return 0;
      }
      const result = await turnAt(context, shard)(() => upsertShard(context, shard, monitor.stepMs, inShard));
      refuse(
        result.refused,
        `its bucket of the monitor ${monitor.id} is full: use a finer granularity, or send no ids`,
      );
      return result.added;
    }),
  );
  // Pruning may have dropped a group since it was admitted. It looks again afterwards, so one of us sees the other.
  if (oldest > 0) await admitGroups(context.storage, monitor, new Set(shardOfGroup.keys()));
  return added.reduce((sum, count) => sum + count, 0);
}

/** Counts one batch from a hub. It throws only for a fault that a retry can outlast, and a retry is always safe. */
export async function aggregateBatch(
  context: RunContext & { scoreTexts: ScoreTexts },
  batch: HubBatch,
): Promise<Records["aggregate"]> {
  const { monitors, settings, storage, log } = context;
  const counts = { events: 0, duplicates: 0, deadLetters: 0 };

  for (const { events, markers, deadLetters } of readBatch(batch, monitors, settings.iotHubMonitor)) {
    const received = events.length + deadLetters.length;
    const added = await settleAll(
      byMonitor(events).map(([monitor, own]) => countEvents(context, monitor, own, deadLetters)),
    );
    await storeDeadLetters(storage, deadLetters);
    // A marker vouches for the events before it, so it is stored after them.
    for (const [monitor, own] of byMonitor(markers)) {
      const marked = own.map(({ marker }) => marker);
      await recordCollection(context, monitor, [], marked);
      await addMarkers(storage, monitor, marked);
    }

    counts.events += received;
    counts.deadLetters += deadLetters.length;
    counts.duplicates += added.reduce((left, count) => left - count, received - deadLetters.length);
    if (deadLetters[0]) {
      log.warn(
        `Dead letters: ${deadLetters.length}, the first because ${deadLetters[0].reason}. See "spikewatch dead-letters".`,
      );
    }
  }
  await recordProgress(storage, batch);

  const lagMs = context.now() - (batch.messages[0]?.enqueuedAt ?? Infinity);
  return { hub: batch.hub, partition: batch.partition, ...counts, lagSeconds: Math.max(0, Math.round(lagMs / 1000)) };
}
