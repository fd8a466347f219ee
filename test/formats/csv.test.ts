import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { csvLine } from "../../shared/formats/csv.js";

test("numbers stay numbers, also negative ones, and what is not known is empty", () => {
  expect(csvLine([-3, 1.5e-7, true, null, undefined, NaN, "a"])).toBe("-3,1.5e-7,true,,,,a\n");
});

test.each(["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"])("the text %j cannot run", (text) => {
  expect(parse(csvLine([text]))).toEqual([[`'${text}`]]);
});

test("a semicolon cannot start a cell in a spreadsheet that splits on it", () => {
  expect(csvLine(["a;=1"])).toBe('"a;=1"\n');
});

test("control characters cannot steer a terminal, cut a cell short or hide a formula", () => {
  expect(csvLine(["\x1b[2Ja\0b\x7f\x9b", "\0=1", "a\tb"])).toBe('\ufffd[2Ja\ufffdb\ufffd\ufffd,\ufffd=1,"a\tb"\n');
});

test("any other text reads back unchanged", () => {
  const text = fc.string({ unit: fc.constantFrom(...'a ,";\n\ré😀') }).map((rest) => `x${rest}`);
  fc.assert(
    fc.property(fc.array(text, { minLength: 1 }), (cells) => void expect(parse(csvLine(cells))).toEqual([cells])),
    { seed: 1 },
  );
});
