import type { Hubs } from "../events/hub.js";
import { counted } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { describeError } from "../telemetry/describe-error.js";
import type { Records } from "../telemetry/records.js";
import { openSource } from "./open-source.js";
import { pollSource } from "./poll-source.js";
import type { PollProgress, ReadCeilings } from "./poll.js";
import { readSourceHealth, recordHealth, type SourceHealth } from "./source-health.js";
import type { Source } from "./source.js";

function describeProgress({ name }: Source, progress: PollProgress): string {
  const { events, reread, waitsForBudget } = progress;
  const volume = progress.counted > 0 ? `counted ${counted(progress.counted, "post")} and ` : "";
  const again = reread > 0 ? `, ${reread} of them for the second time` : "";
  const wait = waitsForBudget ? " Older posts wait for spare budget." : "";
  return `${volume}read ${counted(events, "event")} from ${name}${again}.${wait}`;
}

async function ingestMonitor(
  context: RunContext & { hubs: Hubs },
  monitor: Monitor,
  readCeilings: ReadCeilings,
  progress: PollProgress,
): Promise<SourceHealth> {
  const source = openSource(context, monitor);
  const task = { context, hub: context.hubs.events, monitor, source, readCeilings, progress };
  const error = await pollSource(task).catch((thrown: unknown) => thrown);
  if (progress.events + progress.counted > 0) context.log.info(`${monitor.id}: ${describeProgress(source, progress)}`);
  if (error !== undefined || progress.pages > 0) await recordHealth(context, monitor, error);
  return (await readSourceHealth(context, monitor))!;
}

const noCeilings: ReadCeilings = () => Promise.resolve(() => undefined);

/** Polls every source that is due, all at once. One monitor's fault stops no other. */
export async function ingest(
  context: RunContext & { hubs: Hubs },
  readCeilings = noCeilings,
): Promise<Records["ingest"]> {
  const record: Records["ingest"] = { events: 0, failedSources: 0, budgetLeft: null };
  const polled = context.monitors.filter(({ pollMs }) => pollMs !== undefined);

  await Promise.all(
    polled.map(async (monitor) => {
      const progress = { pages: 0, events: 0, reread: 0, counted: 0, waitsForBudget: false };
      try {
        const { state, budget } = await ingestMonitor(context, monitor, readCeilings, progress);
        if (state === "failing") record.failedSources++;
        if (budget) {
          // What is left over then is too little for a page.
          const left = state === "out-of-budget" ? 0 : Math.max(0, budget.limit - budget.used);
          record.budgetLeft = Math.min(left, record.budgetLeft ?? left);
        }
      } catch (error) {
        record.failedSources++;
        context.log.error(`${monitor.id}: the source's health could not be stored. ${describeError(error)}`);
      }
      record.events += progress.events;
    }),
  );
  return record;
}
