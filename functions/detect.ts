import { app } from "@azure/functions";
import { deliverAtOnce } from "../shared/app/deliver-alerts.js";
import { detectIncidents } from "../shared/app/detect-incidents.js";
import { detectionSchedule } from "../shared/verdicts/detection-schedule.js";
import { recordRun } from "../shared/app/record-run.js";
import { spikewatch } from "./spikewatch.js";

app.timer("detectAnomalies", {
  schedule: detectionSchedule(spikewatch.monitors),
  async handler(_timer, context) {
    await recordRun(spikewatch, context, "detect", detectIncidents);
    await recordRun(spikewatch, context, "deliver", deliverAtOnce);
  },
});
