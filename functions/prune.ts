import { app } from "@azure/functions";
import { pruneOldRows } from "../shared/app/prune-old-rows.js";
import { recordRun } from "../shared/app/record-run.js";
import { spikewatch } from "./spikewatch.js";

if (spikewatch.settings.retentionDays !== undefined) {
  app.timer("pruneOldRows", {
    schedule: "0 20 3 * * *",
    handler: (_timer, context) => recordRun(spikewatch, context, "prune", pruneOldRows),
  });
}
