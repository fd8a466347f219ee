import { CLOCK_ONLY, isWrittenDate } from "./parse-time.js";
import { isBlank, sampleOf, SERIES_ROWS, type Cell, type Row, type Rows } from "./table.js";

/**
 * Meters' exports often have a row for each day or device, and a column for each time. Each cell under such a
 * header becomes a row: the row's other cells, the time and the value. Any other table stays as it is.
 */
export async function unpivoted(rows: Rows): Promise<Rows> {
  const isTime = (cell: Cell): boolean => CLOCK_ONLY.test(String(cell)) || isWrittenDate(cell);
  const top = await sampleOf(rows, 30);
  const timeCount = (row: Row | undefined): number =>
    row && row.cells.length >= SERIES_ROWS ? row.cells.filter(isTime).length : 0;
  const header = top.find((row) => timeCount(row) >= SERIES_ROWS);
  if (!header || timeCount(top[top.indexOf(header) + 1]) >= SERIES_ROWS) return rows;

  const columns = [...header.cells.keys()];
  const [times, others] = [
    columns.filter((i) => isTime(header.cells[i])),
    columns.filter((i) => !isTime(header.cells[i])),
  ];
  function rowsOf(row: Row): Row[] {
    if (row.line < header!.line || row.fault || times.every((i) => isBlank(row.cells[i]))) return [row];
    const shared = others.map((i) => row.cells[i]);
    if (isTime(row.cells[times[0]!])) return [{ ...row, cells: [...shared, "time", "value"] }];
    return times.map((i) => ({ ...row, cells: [...shared, header!.cells[i], row.cells[i]] }));
  }
  return async function* () {
    for await (const batch of rows()) yield batch.flatMap(rowsOf);
  };
}
