import { Option } from "commander";

const DEFAULT_DATA = ".spikewatch";

export const configOption = (): Option => new Option("--config <file>", "the monitors (default: monitors.json)");

export const dataOption = (): Option =>
  new Option("--data <folder>", "where the local data is kept").default(DEFAULT_DATA);

export const remoteOption = (): Option =>
  new Option("--remote", "use the deployed app that the environment or .env names").conflicts("data");

export const groupByOption = (): Option =>
  new Option("--group-by <column>", "a column that names a series (repeatable), or none (default: detected)").argParser(
    (column, earlier: string[] | undefined) => [...(earlier ?? []), column],
  );

export interface TargetOptions {
  config?: string;
  data: string;
  remote?: boolean;
}
