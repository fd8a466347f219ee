import { CsvError, parse, type Options } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import type { Text } from "./decode-text.js";
import { looksLikeTime } from "./parse-time.js";
import { commonest, share, type Row, type Rows } from "./table.js";

// In a tie the earlier wins: `31.01.2024;12,5` splits evenly at the comma too.
const DELIMITERS = ["\t", ";", "|", ","];
const STRAY_QUOTE =
  'a quotation mark is not closed and takes in the rows after it. Close it, or double it ("") inside quotes';
const LENIENT: Options = { relax_quotes: true, relax_column_count: true, record_delimiter: "\n", ltrim: true };

/** The rows of CSV, TSV and their relatives. `start` is the beginning of the text. */
export function delimitedRows(
  name: string,
  text: Text,
  start: string,
  chosen: string | undefined,
): { delimiter: string; rows: Rows } {
  const head = `${unquoteComments(start).split("\n", 200).join("\n")}\n`;
  const delimiter = chosen ?? /^"?sep=(.)/i.exec(head)?.[1] ?? findDelimiter(head);
  const options: Options = { ...LENIENT, delimiter, quote: delimiter !== "\t" || followsQuoteRules(start) };
  const width = commonest(trySplit(head, options).map((cells) => cells.length)) ?? 0;
  return { delimiter, rows: () => split(name, text(), options, width) };
}

function findDelimiter(head: string): string {
  const score = (delimiter: string): number => {
    const records = trySplit(head, { delimiter }).filter((cells) => cells.some(Boolean));
    const timed = records.filter((cells) => cells.length > 1 && cells.some((cell) => looksLikeTime(cell.trim())));
    if (timed.length > 0) return 1 + timed.length / records.length;
    const width = commonest(records.map((cells) => cells.length)) ?? 0;
    return width > 1 ? share(records, (cells) => cells.length === width) : 0;
  };
  const scores = DELIMITERS.map(score);
  const best = Math.max(...scores);
  if (best > 0) return DELIMITERS[scores.findIndex((value) => value > best * 0.9)]!;
  const isOneColumn = head.split("\n").some((line) => looksLikeTime(line.trim()));
  return !isOneColumn && score(" ") > 1 ? " " : ",";
}

/** A lone quotation mark in the comments above a table must not open a cell. */
function unquoteComments(start: string): string {
  const unquote = (line: string): string => (line.split('"').length % 2 === 0 ? line.replaceAll('"', "'") : line);
  return start.replace(/^(?:#.*\n)+/, (comments) => comments.split("\n").map(unquote).join("\n"));
}

function trySplit(head: string, options: Options): string[][] {
  return parseAll(head, { ...LENIENT, ...options, skip_records_with_error: true, skip_empty_lines: true });
}

/** Spreadsheets quote cells in TSV; most other programs do not, and there a quotation mark is only a character. */
function followsQuoteRules(start: string): boolean {
  try {
    parseAll(start, { ...LENIENT, delimiter: "\t", relax_quotes: false });
    return true;
  } catch (error) {
    // The start of the text may end in the middle of a cell.
    return (error as CsvError).code === "CSV_QUOTE_NOT_CLOSED";
  }
}

async function* split(
  name: string,
  text: AsyncIterable<string>,
  options: Options,
  width: number,
): AsyncIterable<Row[]> {
  const delimiter = String(options.delimiter);
  const parser = parse(options);
  const rows: Row[] = [];
  let line = 0;
  parser.on("data", (cells: string[]) => {
    const row: Row = { line: line++, cells };
    for (const [i, cell] of cells.entries()) {
      cells[i] = cell.trim();
      if (!cell.includes("\n")) continue;
      const inside = cell.split("\n").slice(1);
      line += inside.length;
      if (inside.some((text) => isRow(text.split(delimiter), width))) row.fault = STRAY_QUOTE;
    }
    // Spaces come in runs, to line the columns up.
    if (delimiter === " ") row.cells = cells.filter(Boolean);
    if (cells.some(Boolean)) rows.push(row);
  });
  const ended = new Promise<Error | undefined>((resolve) => parser.on("end", resolve).on("error", resolve));

  // The parser is ten times slower on records that differ in width from its first, so it gets a blank one of the usual width.
  parser.write(
    `${Array(width)
      .fill(options.quote ? '""' : "")
      .join(delimiter)}\n`,
  );
  for await (const chunk of text) {
    await new Promise((resolve) => parser.write(line <= 1 ? unquoteComments(chunk) : chunk, resolve));
    if (parser.errored) break;
    yield rows.splice(0);
  }
  parser.end();
  const error = await ended;
  yield rows;
  if (error instanceof CsvError) throw new Error(`${name}, line ${line}: ${STRAY_QUOTE}.`, { cause: error });
  if (error) throw error;
}

function isRow(cells: string[], width: number): boolean {
  return width > 1 && cells.length >= width && cells.some((cell) => looksLikeTime(cell.trim()));
}
