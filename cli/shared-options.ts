import { InvalidArgumentError, Option } from "commander";

const DEFAULT_DATA = ".spikewatch";
export const DEFAULT_PORT = 7071;

export const configOption = (): Option => new Option("--config <file>", "the monitors (default: monitors.json)");

export const dataOption = (): Option =>
  new Option("--data <folder>", "where the local data is kept").default(DEFAULT_DATA);

export const remoteOption = (): Option =>
  new Option("--remote", "use the deployed app that the environment or .env names").conflicts("data");

export const groupByOption = (): Option =>
  new Option("--group-by <column>", "a column that names a series (repeatable), or none (default: detected)").argParser(
    repeated,
  );

export const portOption = (): Option =>
  new Option("--port <number>", "the dashboard's port on 127.0.0.1").argParser((text) => {
    if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
    throw new InvalidArgumentError("Give a number up to 65535, or 0 for any free port.");
  });

/** Gathers the values of a flag that may be given several times. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export interface TargetOptions {
  config?: string;
  data: string;
  remote?: boolean;
}
