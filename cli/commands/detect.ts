import { Command, InvalidArgumentError, Option } from "commander";
import { AGGREGATES, decimalNumber, NUMBER_RULES, type DetectOptions, type NumberSetting } from "../detect/options.js";
import { parseGranularity } from "../detect/step.js";
import { addReadOptions } from "../files/read-options.js";
import { groupByOption } from "../shared-options.js";

/** Apart from 1, so that a script can tell an anomaly from a failure. */
const ANOMALY_STATUS = 2;

const EXAMPLES = `
Examples:
  spikewatch detect traffic.csv
  spikewatch detect sensors.xlsx --value-column CO2 --chart co2.html
  spikewatch detect posts.jsonl --granularity hourly --aggregate count --mode last`;

export function detectCommand(): Command {
  const command = new Command("detect")
    .description("find the anomalies in a file of points")
    .argument("<file>", "CSV, TSV, JSON, JSON Lines or xlsx; - is standard input")
    .addOption(
      new Option("--mode <mode>", "judge by the whole file, or as a monitor would: by earlier points only")
        .choices(["entire", "last"])
        .default("entire"),
    )
    .option("--window <points>", "in last mode, the points that give level and noise (default: 72)", number("window"))
    .option("--memory <points>", "in last mode, those that give the rhythm (default: 4 weeks)", number("memory"))
    .option("--sensitivity <0-99>", "higher finds more anomalies (default: 95)", number("sensitivity"))
    .option("--max-anomaly-ratio <share>", "the most that may be anomalies (default: 0.25)", number("maxAnomalyRatio"))
    .option("--period <points>", "the length of a season, or 0 for none (default: detected)", number("period"))
    .option("--settle-after <points>", "when a lasting event becomes normal (default: 72)", number("settleAfter"))
    .option("--min-change <amount>", "the least deviation that matters", number("minChange"))
    .option("--value-column <name>", "the column to judge, by name or number")
    .addOption(groupByOption())
    .addOption(new Option("--cumulative", "judge the increase of a meter or a counter").conflicts("aggregate"))
    .option("--granularity <step>", "minutely, hourly, daily, weekly, monthly, yearly, or such as 15min", granularity)
    .addOption(new Option("--aggregate <how>", "how rows in one bucket combine (default: avg)").choices(AGGREGATES))
    .addOption(
      new Option("--format <format>", "table shows the anomalies; the others, every point")
        .choices(["table", "json", "csv"])
        .default("table"),
    )
    .option("--chart <file.html>", "also write a page with the series and its normal band")
    .option("--fail-on-anomaly", `exit with status ${ANOMALY_STATUS} if there is an anomaly`);

  return addReadOptions(command)
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, options: DetectOptions) => {
      const { detectFile } = await import("../detect/detect-file.js");
      const { printDetection } = await import("../detect/print-detection.js");
      const detections = await detectFile(file, { ...options, onNote: (note) => console.error(`Note: ${note}`) });
      const hasAnomaly = detections.some(({ points }) => points.some((point) => point.isAnomaly));
      if (options.failOnAnomaly && hasAnomaly) process.exitCode = ANOMALY_STATUS;
      await printDetection(file, detections, options);
    });
}

function number(setting: NumberSetting): (text: string) => number {
  const { accepts, wanted } = NUMBER_RULES[setting];
  return (text) => {
    if (accepts(decimalNumber(text))) return Number(text);
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

function granularity(text: string): DetectOptions["granularity"] {
  const step = parseGranularity(text);
  if (step) return step;
  throw new InvalidArgumentError("Use a name such as hourly or daily, or a step such as 30s, 15min, 6h or 3mo.");
}
