import type { DecimalMark } from "./read-options.js";
import type { Cell } from "./table.js";
import { isCommonUnit, unitRatio } from "./units.js";

const PLAIN = /^-?\d+(?:\.\d+)?$/;
const MISSING =
  /^[(<]?(?:|[-–—?.]|-{2,}|n[./]?[ad]\.?|k\.a\.|-?nan|nat|null|nil|none|empty|missing|invalid|offline|un(?:available|known|defined)|no[ _]?(?:data|value|reading)|not[ _](?:available|set)|\\n|[+-]?(?:inf(?:inity)?|∞)|#[a-z/0]+[!?]|#n\/?[av])[)>]?$/i;
/** With a space before it, a K may be kelvins. */
const SCALE = /(?<=\d)[kKMG]$/;
const UNIT = /(?<=[\d.])( ?)(\p{L}[\p{L}/]{0,7}[23]?)$/u;
// A sign and a currency in front, and either or a symbol behind.
const DRESSED = /^([+-]?)\p{Sc}? ?(-?)([\d.,][\d.,' ]*?)(e[+-]?\d+)? ?(-?|\p{Sc}|%|°[CF]?)$/iu;
const SHAPES: Record<DecimalMark, RegExp> = {
  point: /^(?:\d*|[1-9]\d{0,2}(?:(?:,\d\d)*,\d{3}|(?:[,' ]\d{3})+))(?:\.\d*)?$/,
  comma: /^(?:\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d*)?$/,
};

/** Whether a cell is one of the ways to write "no value": empty, `n/a`, `NaN`, `#DIV/0!` and the like. */
export function isMissing(cell: Cell): boolean {
  return typeof cell === "number" ? !Number.isFinite(cell) : MISSING.test(cell ?? "");
}

/**
 * A number as people write it, or `NaN`. A unit is left off, so `12%` is 12.
 *
 * @example parseNumber("(1.234,50 €)", "comma") // -1234.5
 */
export function parseNumber(cell: Cell, mark: DecimalMark): number {
  if (typeof cell !== "string") return cell ?? NaN;
  if (mark === "point" && PLAIN.test(cell)) return Number(cell);
  if (cell.length > 100) return NaN;

  const text = cell.normalize("NFKC").replace(/[−–]/g, "-").replaceAll("’", "'");
  const inBrackets = text.startsWith("(") && text.endsWith(")");
  const inner = inBrackets ? text.slice(1, -1) : text;
  const scale = SCALE.exec(inner)?.[0] ?? "";
  const match = DRESSED.exec(inner.slice(0, inner.length - (scale || unitOf(inner)).length));
  if (!match) return NaN;
  const [, sign, innerSign, digits = "", exponent = "", suffix] = match;
  if (!SHAPES[mark].test(digits)) return NaN;
  const plain = mark === "point" ? digits.replace(/[,' ]/g, "") : digits.replace(/[.' ]/g, "").replace(",", ".");
  const size = Number(plain + exponent + (scale && `e${Math.log10(unitRatio(scale, ""))}`));
  return inBrackets || [sign, innerSign, suffix].includes("-") ? -size : size;
}

/** The letters after a number, such as `ms`. */
export function unitOf(cell: Cell): string {
  if (typeof cell !== "string" || PLAIN.test(cell)) return "";
  const [, space, letters = ""] = UNIT.exec(cell.normalize("NFKC")) ?? [];
  return space || isCommonUnit(letters) ? letters : "";
}

export function isNumber(cell: Cell): boolean {
  return !Number.isNaN(parseNumber(cell, "point")) || !Number.isNaN(parseNumber(cell, "comma"));
}

/** The decimal mark that a cell proves: `1,5` and `1.234,5` do, `1,234` and `12` do not. */
export function provenMark(cell: Cell): DecimalMark | undefined {
  if (!hasMark(cell)) return undefined;
  const fitsPoint = !Number.isNaN(parseNumber(cell, "point"));
  const fitsComma = !Number.isNaN(parseNumber(cell, "comma"));
  return fitsPoint === fitsComma ? undefined : fitsPoint ? "point" : "comma";
}

export function hasMark(cell: Cell): cell is string {
  return typeof cell === "string" && /[.,．，]/.test(cell);
}
