import { app } from "@azure/functions";
import { ingestEvents } from "../shared/app/ingest-events.js";
import { recordRun } from "../shared/app/record-run.js";
import { spikewatch } from "./spikewatch.js";

app.timer("ingestEvents", {
  // Each source has its own interval; a tick on which none is due only reads their state.
  schedule: "15 * * * * *",
  handler: (_timer, context) => recordRun(spikewatch, context, "ingest", ingestEvents),
});
