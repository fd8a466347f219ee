import { app } from "@azure/functions";
import { deliverAlerts } from "../shared/app/deliver-alerts.js";
import { recordRun } from "../shared/app/record-run.js";
import { spikewatch } from "./spikewatch.js";

app.timer("deliverAlerts", {
  schedule: "20 * * * * *",
  handler: (_timer, context) => recordRun(spikewatch, context, "deliver", deliverAlerts),
});
