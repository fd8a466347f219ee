#!/usr/bin/env node
import { Command } from "commander";
import packageJson from "../package.json" with { type: "json" };
import { describeError } from "../shared/telemetry/describe-error.js";
import { alertCommand } from "./commands/alert.js";
import { deadLettersCommand } from "./commands/dead-letters.js";
import { detectCommand } from "./commands/detect.js";
import { devCommand } from "./commands/dev.js";
import { doctorCommand } from "./commands/doctor.js";
import { exploreCommand } from "./commands/explore.js";
import { replayCommand } from "./commands/replay.js";
import { sentimentCommand } from "./commands/sentiment.js";
import { tailCommand } from "./commands/tail.js";
import { loadEnvFile } from "./load-env-file.js";

const commands = [
  devCommand,
  exploreCommand,
  replayCommand,
  detectCommand,
  sentimentCommand,
  tailCommand,
  deadLettersCommand,
  alertCommand,
  doctorCommand,
];
const program = new Command("spikewatch")
  .description("Tells you when a stream turns unusual, and why.")
  .version(packageJson.version);
for (const command of commands) program.addCommand(command());

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? (process.exitCode ?? 0) : 1),
);

/** A retried failure is an `AggregateError`, which has no message of its own. */
const reasonOf = (error: Error): string => error.message || describeError(error);

function report(error: unknown): void {
  const showStack = process.env.SPIKEWATCH_DEBUG !== undefined || !(error instanceof Error);
  console.error(showStack ? error : `spikewatch: ${reasonOf(error)}`);
  process.exitCode = 1;
}

process.on("uncaughtException", (error) => {
  report(error);
  process.exit();
});

try {
  loadEnvFile();
  await program.parseAsync();
} catch (error) {
  report(error);
}

// The function app never closes its connections, as its host never asks it to. So the process is ended, once its output is out.
for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write("", resolve));
process.exit();
