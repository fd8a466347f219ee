import { Command } from "commander";
import { counted } from "../../shared/formats/readable.js";
import { findConfig } from "../find-config.js";
import { quoted } from "../output/terminal-text.js";
import { configOption } from "../shared-options.js";

interface TestOptions {
  config?: string;
  monitor?: string;
}

async function sendSamples(options: TestOptions): Promise<void> {
  const { intendedDestinations } = await import("../../shared/alerts/destinations/choose-destinations.js");
  const { sendSample } = await import("../../shared/alerts/send-sample.js");
  const { DESTINATION_TYPES, settingsOf } = await import("../../shared/monitors/alert-schema.js");
  const { loadMonitors } = await import("../../shared/monitors/load-monitors.js");
  const { readSettings } = await import("../../shared/monitors/settings.js");

  const settings = readSettings({ ...process.env, SPIKEWATCH_CONFIG: findConfig(options.config) }, ".");
  const all = loadMonitors(settings);
  const monitors = all.filter(({ id }) => id === (options.monitor ?? id));
  if (monitors.length === 0) {
    const ids = all.map(({ id }) => id).join(", ");
    throw new Error(`There is no monitor ${quoted(options.monitor)}. The monitors are ${ids}.`);
  }
  // A destination that several monitors share gets one sample.
  const senders = monitors
    .flatMap((monitor) => intendedDestinations(settings, monitor).map((to) => ({ monitor, to })))
    .map((sender) => ({ ...sender, uses: JSON.stringify([sender.to.type, settingsOf(sender.to)]) }))
    .filter(({ uses }, index, list) => list.findIndex((other) => other.uses === uses) === index);
  if (senders.length === 0) {
    const names = DESTINATION_TYPES.map((type) => settingsOf({ type })[0]!.name).join(", ");
    throw new Error(`There is no destination. Set one of ${names} in .env, or list some under a monitor's "alerts".`);
  }

  const results = await Promise.all(senders.map(({ monitor, to }) => sendSample(settings, monitor, to)));
  senders.forEach(({ to }, index) => console.log(`${to.name}: ${results[index]!.report}`));
  const failed = results.filter(({ isTaken }) => !isTaken).length;
  if (failed > 0) throw new Error(`${failed} of ${counted(senders.length, "destination")} did not take the sample.`);
}

export function alertCommand(): Command {
  const test = new Command("test")
    .description("send a sample to each destination")
    .addOption(configOption())
    .option("--monitor <id>", "only this monitor's destinations")
    .action(sendSamples);
  return new Command("alert").description("try out where alerts go").addCommand(test);
}
