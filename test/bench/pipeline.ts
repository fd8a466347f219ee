import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readableNumber as n } from "../../shared/formats/readable.js";
import { callsPerBatch, detectionRuns } from "./pipeline/storage-work.js";
import { baselineRate, drain } from "./pipeline/throughput.js";

const LOAD_BUNDLE = `
  const Module = require("node:module"), original = Module.prototype.require, started = performance.now();
  let last;
  const core = { setProgrammingModel() {}, registerFunction: () => void (last = performance.now()), log() {} };
  Module.prototype.require = function (id) { return id === "@azure/functions-core" ? core : original.call(this, id); };
  import("./dist/app/main.mjs").then(() => console.log(last - started));`;

function loadMs() {
  const times = Array.from({ length: 7 }, () =>
    Number(execFileSync(process.execPath, ["-e", LOAD_BUNDLE], { env: { NO_COLOR: "1" } })),
  );
  return times.sort((a, b) => a - b)[3]!;
}

const report = (measure: string, result: string, target?: string) =>
  console.log(`${measure}: ${result}${target ? ` (target ${target})` : ""}`);

export async function run(dataFolder: string) {
  const baseline = await baselineRate(3000);
  const small = await drain({ events: 100_000 });
  report("Baseline, one read and one upsert for each event", `${n(baseline)} events/s`);
  report(
    "Hub to stored aggregate",
    `${n(small.rate)} events/s, ${n(small.rate / baseline)} times the baseline`,
    "≥ 5,000 and ≥ 25 times",
  );
  const large = await drain({ events: 1_000_000 });
  report(
    "1,000,000 events against 100,000",
    `${n(large.seconds / small.seconds)} times the time, ${n(large.megabytes)} MB`,
    "≤ 12 times, under 400 MB",
  );
  report("The same 100,000 with random ids", `${n((await drain({ events: 100_000, randomIds: true })).rate)} events/s`);
  report(
    "The same with a path, a where and an increase",
    `${n((await drain({ events: 100_000, nested: true })).rate)} events/s`,
  );
  const texts = readFileSync(join(dataFolder, "text/en-train.tsv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t")[1]!);
  const scored = await drain({ events: 200_000, texts });
  report("200,000 with text, scored", `${n(scored.rate)} events/s, ${n(scored.megabytes)} MB`, "under 400 MB");

  report("Storage calls for 1,000 events in one hour", await callsPerBatch("posts"), "≤ 10");
  report("Storage calls for 1,000 events from 1,000 devices", await callsPerBatch("devices"), "≤ 100");
  const [hundred, thousand] = [await detectionRuns(100), await detectionRuns(1000)];
  for (const kind of ["hourly", "first"] as const) {
    const { seconds, calls } = thousand[kind];
    const result = `${n(seconds)} s, ${calls} calls, ${n(seconds / hundred[kind].seconds)} times that of 100`;
    report(
      kind === "hourly" ? "One detection run over 1,000 series" : "The first run, 72 buckets of each",
      result,
      "≤ 20 s, ≤ 12 times",
    );
  }
  report("Loading the deployed bundle", `${n(loadMs())} ms`, "≤ 500 ms");
}
