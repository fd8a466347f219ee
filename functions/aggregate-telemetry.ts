import { app } from "@azure/functions";
import { hubTrigger } from "../shared/events/hub-trigger.js";
import { readTriggerBatch } from "../shared/events/read-trigger-batch.js";
import { aggregateBatch } from "../shared/aggregates/aggregate-batch.js";
import { recordRun } from "../shared/app/record-run.js";
import { spikewatch } from "./spikewatch.js";

if (spikewatch.settings.iotHub.connection) {
  app.eventHub("aggregateTelemetry", {
    ...hubTrigger(spikewatch.settings.iotHub),
    handler: (bodies, context) =>
      recordRun(spikewatch, context, "aggregate", (services) =>
        aggregateBatch(services, readTriggerBatch("iot", bodies, context.triggerMetadata)),
      ),
  });
}
