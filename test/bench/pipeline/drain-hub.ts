// A process of its own, so that its peak memory is the app's: runs the built bundle until a filled hub is counted.
import { join } from "node:path";
import { runFunctions } from "../../../cli/local/run-functions.js";
import { startStandIns } from "../../../cli/local/stand-ins.js";
import { readSeries } from "../../../shared/verdicts/read-series.js";

const [folder, batchSize] = process.argv.slice(2) as [string, string?];
const settings = { SPIKEWATCH_CONFIG: join(folder, "monitors.json"), SPIKEWATCH_LOCAL: "replay" };
const standIns = await startStandIns({ folder, settings });
const override = batchSize && { hostJson: { extensions: { eventHubs: { maxEventBatchSize: Number(batchSize) } } } };
const runner = await runFunctions(standIns, {
  log: ({ level, message }) => level === "error" && console.error(message),
  ...override,
});

const started = performance.now();
await runner.drained();
const seconds = (performance.now() - started) / 1000;

const [monitor] = standIns.app.monitors;
const points = await readSeries(standIns.app.services(console), monitor!, {
  from: 0,
  to: Date.now(),
  metrics: monitor!.metrics.slice(0, 1),
});
await runner.stop();
await standIns.stop();
console.log(JSON.stringify({ seconds, counted: points.reduce((sum, { count }) => sum + count, 0) }));
process.exit();
