import { quoted } from "../output/terminal-text.js";
import { plainName } from "./column-names.js";
import { decodeText } from "./decode-text.js";
import { delimitedRows } from "./delimited-rows.js";
import { findHeader } from "./find-header.js";
import { openInput, type Input } from "./input.js";
import { jsonTable } from "./json-table.js";
import { withoutPreamble } from "./json-values.js";
import type { ReadContext } from "./read-options.js";
import { tableRows } from "./split-tables.js";
import { isBlank, placeOf, SERIES_ROWS, type Row, type Rows, type Table } from "./table.js";
import { findTimeColumn } from "./find-time-column.js";
import { unpivoted } from "./unpivot.js";

const START_LENGTH = 60_000;
const MAX_TABLES = 20;
const BEST_SCORE = 3;

/** A table that may be the one to read, with the notes to give if it is. */
interface Candidate {
  table: Table;
  notes: string[];
}

/** Opens CSV, TSV, JSON, JSON Lines or xlsx. The content tells the format, since a pipe has no extension. */
export async function openTable(path: string, context: ReadContext): Promise<Table> {
  const input = await openInput(path);
  const signature = input.signature.toString("hex", 0, 4);
  if (signature === "d0cf11e0") {
    throw new Error(`${input.name}: this is an old .xls workbook, or one with a password. Save it as xlsx or CSV.`);
  }
  const table = await (signature === "504b0304" ? sheetTable(input, context) : textTable(input, context));
  if (table.sample.length === 0) {
    const cause = (table.titles?.length ?? 0) > 2 ? "no cell is a time or a number" : "there are no rows of data";
    throw new Error(`${table.name}: ${cause}. Check the export.`);
  }
  if (context.rows !== undefined && table.format !== "json") context.onNote("--rows has no effect: this is not JSON.");
  context.columns?.forEach((name, column) => (table.columns[column] = name));
  return table;
}

async function textTable(input: Input, context: ReadContext): Promise<Table> {
  const { name } = input;
  const text = await decodeText(input, context.encoding, context.onNote);
  let start = "";
  for await (const chunk of text()) if ((start += chunk).length > START_LENGTH) break;

  const content = withoutPreamble(start);
  if (/^(\{\s*["}/]|\[\s*([{["\]/]|-?[\d.]+\s*[,\]]|null))/.test(content)) return jsonTable(name, text, start, context);
  if (/^<[!?a-z]/i.test(content)) throw new Error(`${name}: this is HTML or XML. Save the data as CSV, JSON or xlsx.`);
  const { delimiter, rows } = delimitedRows(name, text, start, context.delimiter);
  return chooseTable(name, tablesIn({ name, format: "text", delimiter }, rows, context), context);
}

/** The sheet that `--sheet` names, or else the first visible one with a series in it. */
async function sheetTable(input: Input, context: ReadContext): Promise<Table> {
  const { sheet: choice } = context;
  const { openWorkbook } = await import("./workbook.js");
  const sheets = await openWorkbook(input);
  const names = sheets.map(({ name }) => quoted(name)).join(", ");
  const named = sheets.find(({ name }) => plainName(name) === plainName(choice ?? "")) ?? sheets[Number(choice) - 1];
  const visible = choice === undefined ? sheets.filter(({ isHidden }) => !isHidden) : named ? [named] : [];
  if (visible.length === 0) throw new Error(`${input.name}: name a sheet with --sheet. There are ${names}.`);

  async function* candidates(): AsyncIterable<Candidate> {
    for (const sheet of visible) {
      for await (const candidate of tablesIn({ name: input.name, format: "xlsx" }, sheet.rows, context)) {
        if (visible.length > 1)
          candidate.notes.unshift(`Read sheet ${quoted(sheet.name)} of ${names}; --sheet picks another.`);
        yield candidate;
      }
    }
  }
  return chooseTable(input.name, candidates(), context);
}

/** The tables that stand one below the other, or the one that `--table` names. A long one is the last to be tried. */
async function* tablesIn(
  file: Pick<Table, "name" | "format" | "delimiter">,
  allRows: Rows,
  { table: choice, onNote }: ReadContext,
): AsyncIterable<Candidate> {
  for (let number = choice ?? 1; number <= (choice ?? MAX_TABLES); number++) {
    const notes = number > 1 && !choice ? [`Read table ${number}; --table 1 reads the first.`] : [];
    let isOpen = false;
    let next: Row | undefined;
    const rows = tableRows(allRows, number, (header) => {
      if (next) return;
      next = header;
      const names = quoted(header.cells.filter((cell) => !isBlank(cell)).join(", "));
      const note = `Left out another table, from ${placeOf(file, header)} (${names}) on; --table ${number + 1} reads it.`;
      if (isOpen) onNote(note);
      else notes.push(note);
    });
    const table = { ...file, ...(await findHeader(await unpivoted(rows), file.format, (note) => notes.push(note))) };
    isOpen = true;
    if (!choice || table.sample.length > 0) yield { table, notes };
    if (!next) return;
  }
}

/** A cover sheet or a summary may carry a date or two, so a series' worth of rows counts most. */
async function chooseTable(name: string, candidates: AsyncIterable<Candidate>, context: ReadContext): Promise<Table> {
  let best: (Candidate & { score: number }) | undefined;
  for await (const candidate of candidates) {
    const { length } = candidate.table.sample;
    const score =
      (length >= SERIES_ROWS ? 2 : length / 100) + (length && findTimeColumn(candidate.table) !== undefined ? 1 : 0);
    if (!best || score > best.score) best = { ...candidate, score };
    if (score === BEST_SCORE) break;
  }
  if (!best) throw new Error(`${name}: there is no table ${context.table}. Give --table a lower number.`);
  best.notes.forEach((note) => context.onNote(note));
  return best.table;
}
