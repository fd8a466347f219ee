import { updateIncidents } from "../../shared/app/update-incidents.js";
import { listIncidents } from "../../shared/incidents/list-incidents.js";
import { groupInto } from "../../shared/series/group-into.js";
import { shardOf } from "../../shared/series/shards.js";
import { updateGroups } from "../../shared/aggregates/groups.js";
import { writeRows } from "../../shared/storage/rows.js";
import type { Storage } from "../../shared/storage/table.js";
import { freshVerdictRows } from "../../shared/verdicts/fresh-verdicts.js";
import { judgedPoint, seriesKey, verdictRows } from "../../shared/verdicts/verdict-rows.js";
import { verdictFor } from "../../shared/detection/verdict.js";
import { createPipeline, START } from "../rig/pipeline.js";

/** A monitor whose verdicts are written straight to storage, so that no engine has a say. From -1 to 1 is normal. */
export function withVerdicts(keys: object = {}, storage?: Storage) {
  const metrics = [{ name: "heat", aggregate: "max", field: "heat" }];
  const config = { id: "m", source: { type: "events" }, metrics, alerts: [{ type: "webhook" }], ...keys };
  const pipeline = createPipeline({ monitors: [config], storage });
  const { services, monitor } = pipeline;

  /** Gives every metric of each group one value in each of some buckets, which count from `START`. */
  async function judge(values: [index: number, value: number | ((group: string) => number)][], groups = [""]) {
    if (monitor.groupBy) await updateGroups(services.storage, monitor, (known) => (known.length > 0 ? known : groups));
    for (const [shard, names] of groupInto(groups, (group) => shardOf(monitor, group))) {
      const series = names.flatMap((group) => monitor.metrics.map((metric) => ({ monitor, metric, group })));
      const buckets = values.map(([index, valueOf]) => ({
        bucket: START + index * monitor.stepMs,
        verdicts: series.map(({ metric, group }) => {
          const value = typeof valueOf === "number" ? valueOf : valueOf(group);
          const verdict = verdictFor(value, { expectedValue: 0, upperMargin: 1, lowerMargin: 1 });
          return [seriesKey(metric, group), { value, count: 1, input: 0, verdict }] as const;
        }),
      }));
      const fresh = buckets.flatMap(({ bucket, verdicts }) =>
        verdicts.map(([, judged], at) => ({ ...judgedPoint(series[at]!, bucket, judged), live: true })),
      );
      const rows = buckets.flatMap(({ bucket, verdicts }) => verdictRows(bucket, new Map(verdicts)));
      await writeRows(services.storage.verdicts, shard, [...rows, ...freshVerdictRows(services.now(), fresh)]);
    }
  }

  return {
    ...pipeline,
    judge,
    async update() {
      if ((await updateIncidents(services)) > 0) throw new Error(pipeline.lines.at(-1));
    },
    incidents: (limit = 10_000) => listIncidents(services, services.monitors, { limit }),
  };
}
