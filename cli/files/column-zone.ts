// A file may state the zone of its times once, in place of with each.
import { bareName } from "./column-names.js";
import { offsetOf } from "./parse-time.js";
import type { Table } from "./table.js";

const ZONE =
  /\b(?:(?:UTC|GMT) ?[+−-]\d\d?(?::?\d\d)?|[A-Z]\w+\/[A-Z][\w/+-]+|[A-Z]{2,4}(?:\/[A-Z]{3,4})?)(?!\w)|(?<!\w)[+-]\d\d:?\d\d/g;
const REGION = /^(Africa|America|Asia|Atlantic|Australia|Etc|Europe|Indian|Pacific|US)\//;
/** Names of clocks that change in summer. */
const CLOCKS = new Map(
  Object.entries({
    "America/New_York": ["ET", "EST/EDT"],
    "America/Chicago": ["CT", "CST/CDT"],
    "America/Denver": ["MT", "MST/MDT"],
    "America/Los_Angeles": ["PT", "PST/PDT"],
    "Europe/London": ["GMT/BST"],
    "Europe/Berlin": ["CET/CEST", "MEZ/MESZ"],
    "Europe/Athens": ["EET/EEST"],
  }).flatMap(([zone, names]) => names.map((name) => [name, zone])),
);

/** The zone in the name of a time's column, in the units below it, or in a title such as "Time zone: UTC+1". */
export function statedZone(table: Table, columns: readonly number[]): string | undefined {
  const titles = (table.titles ?? []).flatMap(
    (title) => /(?:time ?zone|zeitzone|times? (?:are )?in)\b(.*)/i.exec(title)?.[1] ?? [],
  );
  const names = columns.map((column) => table.columns[column]!.replace(/(?<=[a-z_])utc$/i, " UTC"));
  const units = columns
    .map((column) => String(table.sample[0]?.cells[column]))
    .filter((cell) => !/\d{4}|\d:\d\d:/.test(cell) && /^\D/.test(cell));
  return [...names, ...units, ...titles].map(zoneIn).find(Boolean);
}

/** The column that gives each row's zone. */
export function zoneColumn(table: Table): number | undefined {
  const column = table.columns.findIndex(
    (name, i) =>
      /^(timezone|tz|tzcd|utcoffset)$/.test(bareName(name)) || (table.labels?.has(i) && /time.?zone$/i.test(name)),
  );
  return column < 0 ? undefined : column;
}

/** The first zone that a text names, as `--timezone` would spell it. */
export function zoneIn(text: string): string | undefined {
  for (const [found] of text.matchAll(ZONE)) {
    if (REGION.test(found) || CLOCKS.has(found)) return CLOCKS.get(found) ?? found;
    const minutes = offsetOf(found.replace(" ", "").replace("−", "-")) / 60_000;
    if (minutes === 0) return "UTC";
    const size = Math.abs(minutes);
    if (size > 0) return `UTC${minutes < 0 ? "-" : "+"}${Math.floor(size / 60)}:${String(size % 60).padStart(2, "0")}`;
  }
  return undefined;
}
