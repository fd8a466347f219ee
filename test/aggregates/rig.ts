import { bucketRange, readTotalsRows } from "../../shared/aggregates/aggregate-rows.js";
import { measure } from "../../shared/aggregates/totals.js";
import { listDeadLetters, readDeadLetter } from "../../shared/events/dead-letters.js";
import { shardOf } from "../../shared/series/shards.js";
import { HOUR, iso, START, type createPipeline } from "../rig/pipeline.js";

export type Pipeline = ReturnType<typeof createPipeline>;

export const at = (hours: number) => iso(START + hours * HOUR);

export async function lettersOf({ services: { storage } }: Pipeline) {
  const letters = [];
  for await (const { id } of listDeadLetters(storage)) letters.push((await readDeadLetter(storage, id))!);
  return letters;
}

export const reasonsOf = async (pipeline: Pipeline) => (await lettersOf(pipeline)).map(({ reason }) => reason);

/** What the stored totals of one hour come to, by metric. */
export async function measured({ services, monitor }: Pipeline, hour = 0, group = "") {
  const bucket = START + hour * HOUR;
  const rows = await services.storage.aggregates.list(
    shardOf(monitor, group),
    bucketRange(bucket - HOUR, bucket + HOUR),
  );
  const totals = readTotalsRows(rows, new Set([group]));
  const [own, before] = [bucket, bucket - HOUR].map((each) => totals.get(each)?.get(group));
  return Object.fromEntries(monitor.metrics.map((metric) => [metric.name, measure(own, metric, before)]));
}
