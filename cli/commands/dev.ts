import { Command } from "commander";
import type { DevOptions } from "../dev/run-dev.js";
import { configOption, dataOption, DEFAULT_PORT, portOption } from "../shared-options.js";

export function devCommand(): Command {
  return new Command("dev")
    .description("run the whole app on this machine")
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(portOption().default(DEFAULT_PORT))
    .option("--verbose", "also print each run's structured record")
    .action(async (options: DevOptions) => (await import("../dev/run-dev.js")).runDev(options));
}
