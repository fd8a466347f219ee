import { bareName } from "../files/column-names.js";
import { commonest, type Table } from "../files/table.js";
import { unitRatio } from "../files/units.js";
import { quoted } from "../output/terminal-text.js";
import type { Key } from "./row-keys.js";

/** The column that gives each row's unit, if that is not the same throughout. */
export function findUnitKey(table: Table, keys: readonly Key[]): Key | undefined {
  return keys.find(
    ({ column, names }) =>
      names.length > 1 && /^(units?|uom|unitofmeasure(ment)?|einheit)$/.test(bareName(table.columns[column] ?? "")),
  );
}

/** The values of one series' rows, in the unit that most of them have. */
export function inOneUnit(
  values: number[],
  rows: readonly number[],
  { names, codes }: Key,
  onNote: (note: string) => void,
): number[] {
  const units = rows.map((row) => names[codes[row]!]!);
  const usual = commonest(units)!;
  const ratios = new Map(
    [...new Set(units)].filter((unit) => unit && unit !== usual).map((unit) => [unit, unitRatio(unit, usual)]),
  );
  for (const [unit, ratio] of ratios) {
    onNote(
      ratio
        ? `Converted ${quoted(unit)} to ${quoted(usual)}.`
        : `One series has both ${quoted(unit)} and ${quoted(usual)}. --group-by tells them apart.`,
    );
  }
  return values.map((value, i) =>
    ratios.get(units[i]!) ? Number((value * ratios.get(units[i]!)!).toPrecision(15)) : value,
  );
}
