import { InvalidArgumentError, Option, type Command } from "commander";

export type DateOrder = "dmy" | "mdy" | "ymd";
export type DecimalMark = "point" | "comma";

/** What the reader finds out by itself, unless told. */
export interface ReadOptions {
  timeColumn?: string;
  timezone?: string;
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
  delimiter?: string;
  encoding?: string;
  sheet?: string;
  table?: number;
  rows?: string;
  columns?: string[];
  skipBadRows?: boolean;
}

/** The reader tells through `onNote` of every guess it made and every row it left out. */
export type ReadContext = ReadOptions & { onNote: (note: string) => void };

const DELIMITER_NAMES: Record<string, string> = { tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", space: " " };

export function addReadOptions(command: Command): Command {
  const options = [
    new Option("--time-column <name>", "the column of times, by name or number"),
    new Option("--timezone <zone>", "the local clock, for rhythms and for times without a zone (default: UTC)"),
    new Option("--date-order <order>", "how to read 01/02/2024").choices(["dmy", "mdy", "ymd"]),
    new Option("--decimal-mark <mark>", "how to read 1,234").choices(["point", "comma"]),
    new Option("--delimiter <character>", 'what separates cells, such as ";" or tab').argParser(parseDelimiter),
    new Option("--encoding <name>", "the text encoding, such as windows-1252"),
    new Option("--sheet <name>", "the sheet of a workbook, by name or number"),
    new Option("--table <number>", "which of several tables, one below the other").argParser(parseCount),
    new Option("--rows <path>", "where the rows of a JSON document are, such as data.result.values"),
    new Option("--columns <names>", "names for the columns, in order: id,timestamp,likes").argParser(parseNames),
    new Option("--skip-bad-rows", "count unreadable rows and go on, instead of stopping"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Reading the file (found by itself unless given):"));
  return command;
}

function parseDelimiter(text: string): string {
  if (text.length === 1 && !/["\r\n]/.test(text)) return text;
  if (Object.hasOwn(DELIMITER_NAMES, text)) return DELIMITER_NAMES[text]!;
  throw new InvalidArgumentError("Give one character, or tab, comma, semicolon or space.");
}

function parseCount(text: string): number {
  if (/^[1-9]\d{0,3}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a number from 1.");
}

function parseNames(text: string): string[] {
  return text.split(",").map((name) => name.trim());
}
