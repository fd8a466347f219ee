import { expect, test } from "vitest";
import { parseNumber } from "../../../cli/files/parse-number.js";

test.each([
  ["1,234.5", "point", 1234.5],
  ["1.234,5", "comma", 1234.5],
  ["1\u00a0234,5", "comma", 1234.5],
  ["1’234.5", "point", 1234.5],
  ["12,34,567", "point", 1234567],
  ["1,5E+03", "comma", 1500],
  [".5", "point", 0.5],
  ["−3", "point", -3],
  ["3-", "point", -3],
  ["($1,200.00)", "point", -1200],
  ["12,5 €", "comma", 12.5],
  ["12%", "point", 12],
  ["21.5 °C", "point", 21.5],
  ["1.2K", "point", 1200],
  ["1,5M", "comma", 1_500_000],
  ["293 K", "point", 293],
  ["900ms", "point", 900],
  ["3.5 MiB/s", "point", 3.5],
  ["12 µg/m³", "point", 12],
  ["１２", "point", 12],
] as const)("%s with a decimal %s", (cell, mark, value) => {
  expect(parseNumber(cell, mark)).toBe(value);
});

test.each(["", ".", "1,5", "0,123", "1.2.3", "1st", "0x10", "about 5", "1 2", "2024-01"])("%j is no number", (cell) => {
  expect(parseNumber(cell, "point")).toBeNaN();
});
