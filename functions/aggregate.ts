import { app } from "@azure/functions";
import { hubTrigger } from "../shared/events/hub-trigger.js";
import { readTriggerBatch } from "../shared/events/read-trigger-batch.js";
import { aggregateBatch } from "../shared/aggregates/aggregate-batch.js";
import { recordRun } from "../shared/app/record-run.js";
import { spikewatch } from "./spikewatch.js";

// Without a trigger, the events wait on the hub until the app is mended.
if (spikewatch.fault === undefined) {
  app.eventHub("aggregateEvents", {
    ...hubTrigger(spikewatch.settings.eventHub),
    handler: (bodies, context) =>
      recordRun(spikewatch, context, "aggregate", (services) =>
        aggregateBatch(services, readTriggerBatch("events", bodies, context.triggerMetadata)),
      ),
  });
}
