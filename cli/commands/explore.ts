import { Command, InvalidArgumentError } from "commander";
import { parseGranularity } from "../detect/step.js";
import type { ExploreOptions } from "../explore/run-explore.js";
import { addReadOptions } from "../files/read-options.js";
import { groupByOption, portOption, repeated } from "../shared-options.js";

export function exploreCommand(): Command {
  const command = new Command("explore")
    .description("show a file on the dashboard, with no configuration")
    .argument("<file>", "CSV, TSV, JSON, JSON Lines or xlsx; - is standard input")
    .option("--value-column <name>", "a column to watch, by name or number (repeatable)", repeated)
    .addOption(groupByOption())
    .option("--granularity <step>", "the length of a bucket, such as 15min, hourly or 7d", bucketLength)
    .addOption(portOption());
  return addReadOptions(command).action(async (file: string, options: ExploreOptions) =>
    (await import("../explore/run-explore.js")).runExplore(file, options),
  );
}

function bucketLength(text: string): ExploreOptions["granularity"] {
  const step = parseGranularity(text);
  if (step && !step.months && step.ms % 60_000 === 0) return step;
  throw new InvalidArgumentError(
    "A monitor's bucket is a whole number of minutes, hours or days, such as 15min or 7d.",
  );
}
