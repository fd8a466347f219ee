import { app } from "@azure/functions";
import { deliverAlerts } from "../shared/app/deliver-alerts.js";
import { detectBetweenHours, needsRunsBetween } from "../shared/app/detect-incidents.js";
import { recordRun } from "../shared/app/record-run.js";
import { spikewatch } from "./spikewatch.js";

app.timer("deliverAlerts", {
  schedule: "20 * * * * *",
  async handler(_timer, context) {
    // Every execution is billed for a second, so early warning shares this timer rather than have its own.
    if (needsRunsBetween(spikewatch)) await recordRun(spikewatch, context, "detect", detectBetweenHours);
    await recordRun(spikewatch, context, "deliver", deliverAlerts);
  },
});
