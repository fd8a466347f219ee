import type { Hub, Hubs } from "../events/hub.js";
import { counted } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { describeError } from "../telemetry/describe-error.js";
import type { Records } from "../telemetry/records.js";
import { openSource } from "./open-source.js";
import { pollSource, type PollProgress } from "./poll-source.js";
import { readSourceHealth, recordHealth, type SourceHealth } from "./source-health.js";
import type { Source } from "./source.js";

function describeProgress({ name }: Source, { events, reread, waitsForBudget }: PollProgress): string {
  const again = reread > 0 ? `, ${reread} of them again for their likes` : "";
  return `read ${counted(events, "event")} from ${name}${again}.${waitsForBudget ? " Older posts wait for spare budget." : ""}`;
}

async function ingestMonitor(
  context: RunContext,
  hub: Hub,
  monitor: Monitor,
  progress: PollProgress,
): Promise<SourceHealth> {
  const source = openSource(context, monitor);
  const error = await pollSource(context, hub, monitor, source, progress).catch((thrown: unknown) => thrown);
  if (progress.events > 0) context.log.info(`${monitor.id}: ${describeProgress(source, progress)}`);
  if (error !== undefined || progress.pages > 0) await recordHealth(context, monitor, error);
  return (await readSourceHealth(context, monitor))!;
}

/** Polls every source that is due, all at once. One monitor's fault stops no other. */
export async function ingest(context: RunContext & { hubs: Hubs }): Promise<Records["ingest"]> {
  const record: Records["ingest"] = { events: 0, failedSources: 0, budgetLeft: null };
  const polled = context.monitors.filter(({ pollMs }) => pollMs !== undefined);

  await Promise.all(
    polled.map(async (monitor) => {
      const progress = { pages: 0, events: 0, reread: 0, waitsForBudget: false };
      try {
        const { state, budget } = await ingestMonitor(context, context.hubs.events, monitor, progress);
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
