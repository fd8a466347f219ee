export type CsvCell = string | number | boolean | null | undefined;

// Spreadsheets run text that starts with one of these, also after spaces or in the full-width form (OWASP, "CSV Injection").
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
// Semicolons and tabs too: a spreadsheet in another locale splits on them, which would start a new cell inside the text.
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;
// ESC steers the terminal that a CSV is printed to, and NUL ends the text for many readers.
const CONTROLS = /[^\P{Cc}\t\r\n]/gu;

/**
 * One CSV record with its line end. Text that a spreadsheet would run gets a leading apostrophe; numbers never do.
 * A control character other than a tab or a line end becomes U+FFFD.
 *
 * @example csvLine(["=1+1", -3, null]) // "'=1+1,-3,\n"
 */
export function csvLine(cells: readonly CsvCell[]): string {
  return `${cells.map(csvCell).join(",")}\n`;
}

function csvCell(cell: CsvCell): string {
  if (cell == null) return "";
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  if (typeof cell === "boolean") return String(cell);
  const text = (FORMULA_START.test(cell) ? `'${cell}` : cell).replace(CONTROLS, "\ufffd");
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
