import { describe, expect, test } from "vitest";
import writeExcelFile from "write-excel-file/node";
import { openTable } from "../../../cli/files/open-table.js";
import { readEvents } from "../../../cli/files/read-events.js";
import { buildWorkbook } from "./build-workbook.js";
import { scratchFiles } from "./scratch-files.js";

const save = scratchFiles();

async function read(content: string | Buffer, options = {}) {
  const notes: string[] = [];
  const events = [];
  const all = { fields: ["favorite"], onNote: (note: string) => notes.push(note), ...options };
  for await (const batch of readEvents(await openTable(save(content), all), all)) events.push(...batch);
  return { events, notes: notes.join("\n") };
}

const [A, B] = ["2024-03-12T09:00:00.000Z", "2024-03-13T21:30:00.000Z"];
const TWO = [
  { timestamp: A, favorite: 1234.5 },
  { timestamp: B, favorite: 7 },
];
const ROWS = `${A},1234.5\n${B},7\n`;
const OBJECTS = TWO.map((event) => JSON.stringify(event));

describe("gives the same events as a clean file", () => {
  test.each(
    Object.entries({
      clean: `timestamp,favorite\n${ROWS}`,
      "no header": ROWS,
      "usual names": ` Created At , Like_Count \n${ROWS}`,
      "a unit in the header": `Time (UTC),Likes [n]\n${ROWS}`,
      "title and blank rows": `Report\nExported,2024-04-01\nRows,2\n\ndate,likes\n\n${ROWS},\n \n`,
      "a title and no header": `Weekly report\n${ROWS}`,
      "a header in a comment": `# made by a script\n# timestamp,likes\n${ROWS}`,
      "group names, units and a total": `When,What\ndate,likes\nUTC,-\n${ROWS}Total,1241.5\n`,
      "a quotation mark in a comment": `# Site, "main\n\ndate,likes\n${A},"1,234.5"\n${B},7`,
      "a footnote": `date,likes\n${ROWS}\nSource: our own count\n`,
      "a repeated header": `date,likes\n${A},1234.5\n\ufeffdate,likes\n${B},7`,
      "row names without a header": `"date","Likes"\n"1","${A}",1234.5\n"2","${B}",7`,
      "row names and an empty last column": `"date","Likes","Note"\n"1","${A}",1234.5,\n"2","${B}",7,`,
      "a final delimiter on the rows alone": `n,date,likes\n1,${A},1234.5,\n2,${B},7,`,
      "semicolons and decimal commas": "Datum;Likes\n12.03.2024 09:00;1.234,5\n13.03.2024 21:30;7",
      "a separator hint": `sep=|\ndate|likes\n${A}|1234.5\n${B}|7`,
      tabs: `date\tnote\tlikes\n${A}\t\t1234.5\n${B}\t\t7`,
      spaces: `date likes\n${A} 1234.5\n${B}      7`,
      "US dates and thousands": 'date, likes\n3/12/24 9:00 AM, "1,234.5"\n3/13/24 9:30 PM, 7',
      "European dates": "date,likes\n12/03/24 09:00,1234.5\n13/03/24 21:30,7",
      "date and time apart": "Date,Time,Likes\n2024-03-12,09:00,1234.5\n2024-03-13,9:30 PM,7",
      "epoch seconds": "1710234000,1234.5\n1710365400,7",
      "spreadsheet serials": "date,likes\n45363.375,1234.5\n45364.89583,7",
      "a JSON array": JSON.stringify(TWO, null, 2),
      "JSON Lines": OBJECTS.join("\r\n"),
      "JSON Lines of batches": OBJECTS.map((object) => `[${object}]`).join("\n"),
      "JSON objects end to end": TWO.map((event) => JSON.stringify(event, null, 2)).join("\n"),
      "JSON with a comment and a final comma": `// export\n[${OBJECTS.join()},]`,
      "JSON under a key": JSON.stringify({ date: "2024-04-01", result: { posts: TWO } }),
      "JSON by columns": JSON.stringify({ timestamp: [A, B], likes: [1234.5, 7] }),
      "JSON rows as arrays": JSON.stringify({ columns: ["date", "likes"], data: TWO.map(Object.values) }),
      "JSON Lines with lists inside": TWO.map((event) => JSON.stringify({ ...event, items: [{ date: A }] })).join("\n"),
      "JSON rows with different keys": `{"timestamp":"${A}","likes":"1234.5"}\n{"timestamp":"${B}","favorite":7}`,
    }),
  )("%s", async (_, content) => {
    expect((await read(content)).events).toEqual(TWO);
  });

  test("a workbook with a cover sheet, a title and date cells", async () => {
    const date = (time: string) => ({ value: new Date(time), type: Date, format: "d/m/yy h:mm" });
    const data = [["Report"], [], [null, "When", "Likes"], [null, date(A), 1234.5], [null, date(B), 7, "check"]];
    const sheets = [
      { sheet: "Cover", data: [["Read me"], ["Made for you"]] },
      { sheet: "Posts", data },
    ];
    const workbook = await writeExcelFile(sheets as any).toBuffer();
    const { events, notes } = await read(workbook);
    expect(events).toEqual(TWO);
    expect(notes).toContain('Read sheet "Posts"');
    await expect(read(workbook, { sheet: "Sales" })).rejects.toThrow('There are "Cover", "Posts"');
    await expect(read(workbook.subarray(0, 500))).rejects.toThrow("the workbook is damaged");
  });
});

describe("fields", () => {
  const POST = { timestamp: A, id: "1300000000000000001", text: "Good, good day", favorite: 3 };

  test("X's API pages, with ids as bare numbers, and not the author's fields", async () => {
    const post = `{"user":{"id":5,"likes":9},"id":${POST.id},"created_at":"${A}","text":"${POST.text}","public_metrics":{"like_count":3}}`;
    expect((await read(`{"data":[${post}],"meta":{}}\n`.repeat(2))).events).toEqual([POST, POST]);
  });

  test("the usual names", async () => {
    const { events, notes } = await read(
      `tweet_id,date,full_text,Language,favorites\n${POST.id},${A},"${POST.text}",en,3`,
    );
    expect(events).toEqual([{ ...POST, lang: "en" }]);
    expect(notes).toContain('favorite from "favorites"');
  });

  test("a workbook that counts days from 1904, with formulas, rich text and long ids", async () => {
    const inline = (text: string) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
    const header = ["id", "date", "likes", "text"].map(inline).join("");
    const cells = `<c><v>${POST.id}</v></c><c s="1"><v>43901.375</v></c><c><f>1+2</f><v>3</v></c><c t="s"><v>0</v></c>`;
    const strings = "<si><r><t>Good,</t></r><r><t>_x0020_good day</t></r><rPh><t>gud</t></rPh></si>";
    const workbook = buildWorkbook(`<row>${header}</row><row>${cells}</row>`, { strings, properties: 'date1904="1"' });
    expect((await read(workbook)).events).toEqual([POST]);
  });

  test("posts without a header", async () => {
    expect((await read(`${POST.id},${A},3,"${POST.text}"`)).events).toEqual([POST]);
  });

  test("groups stay exact, empty cells are absent, and a field without a column is a note", async () => {
    const options = { fields: ["temperature", "co2"], groupBy: "deviceId" };
    const { events, notes } = await read(`time,Device ID,Temperature\n${A},007,21.5\n${B},,n/a`, options);
    expect(events).toEqual([{ timestamp: A, deviceId: "007", temperature: 21.5 }, { timestamp: B }]);
    expect(notes).toContain("No column holds co2.");
    expect(notes).toContain('line 3, "n/a"');
  });

  test("sentiment needs no column if there is text", async () => {
    expect((await read(`date,text\n${A},fine`, { fields: ["sentiment"] })).notes).toBe("");
  });

  test("a JSON key may first appear late", async () => {
    const { events, notes } = await read(
      `{"timestamp":"${A}"}\n`.repeat(5000) + `{"timestamp":"${B}","likes":7,"monitor":"m"}`,
    );
    expect(events.at(-1)).toEqual({ ...TWO[1], monitor: "m" });
    expect(notes).not.toContain("No column");
  });

  test("a row that names another monitor is read for that one's fields", async () => {
    const monitors = [{ id: "devices", fields: ["temperature"], groupBy: "deviceId" }];
    const reading = { timestamp: B, monitor: "devices", temperature: 21.5, deviceId: "a" };
    const { events, notes } = await read(`${OBJECTS[0]}\n${JSON.stringify(reading)}`, { monitors });
    expect([events, notes]).toEqual([[TWO[0], reading], ""]);
  });

  test("--columns names them", async () => {
    const { events } = await read(`${A},1,2`, { columns: ["date", "shares", "likes"] });
    expect(events).toEqual([{ timestamp: A, favorite: 2 }]);
  });

  test("a quotation mark in TSV is only a character if the file does not quote", async () => {
    const { events } = await read(`date\ttext\n${A}\t"Well begun\n${B}\ta 5" disk is small`);
    expect(events.map(({ text }) => text)).toEqual(['"Well begun', 'a 5" disk is small']);
  });
});

describe("decides from the whole column", () => {
  test("day and month", async () => {
    const rows = `date,likes\n${"01/02/2024,1\n".repeat(8000)}`;
    expect((await read(`${rows}13/02/2024,1`)).events[0]!.timestamp).toMatch("2024-02-01");
    expect((await read(`${rows}02/13/2024,1`)).events[0]!.timestamp).toMatch("2024-01-02");
    expect((await read(rows, { dateOrder: "mdy" })).events[0]!.timestamp).toMatch("2024-01-02");
    await expect(read(rows)).rejects.toThrow(/line 2: "01\/02\/2024".*--date-order dmy/);
  });

  test.each([
    ["1,234", "1,5", 1.234, false],
    ["1,234", "1,234,567", 1234, false],
    ["1.234", "987", 1234, true],
    ["1,234", "2,345", 1.234, true],
  ])("%s before %s is %d", async (first, last, value, isGuess) => {
    const { events, notes } = await read(`date;favorite\n${`${A};${first}\n`.repeat(3000)}${A};${last}`);
    expect(events[0]!.favorite).toBe(value);
    expect(notes.includes("--decimal-mark")).toBe(isGuess);
  });
});

describe("--timezone", () => {
  const hoursOf = async (clocks: string[]) => {
    const { events } = await read(clocks.map((clock) => `2024-10-27 ${clock},1`).join("\n"), {
      timezone: "Europe/Paris",
    });
    return events.map(({ timestamp }) => timestamp.slice(11, 16)).join(" ");
  };

  test("tells the two halves of a repeated hour apart by the order of the rows", async () => {
    expect(await hoursOf(["01:00", "02:00", "02:00", "03:00"])).toBe("23:00 00:00 01:00 02:00");
    expect(await hoursOf(["02:00", "02:30", "02:00", "02:30"])).toBe("00:00 00:30 01:00 01:30");
    expect(await hoursOf(["04:00", "03:00", "02:00", "02:00"])).toBe("03:00 02:00 01:00 00:00");
    expect(await hoursOf(["01:00", "01:00", "02:00", "02:00"])).toBe("23:00 23:00 00:00 00:00");
  });

  test("leaves a time with a zone alone, and refuses an unknown zone", async () => {
    expect((await read(ROWS, { timezone: "Asia/Tokyo" })).events).toEqual(TWO);
    await expect(read(ROWS, { timezone: "Mars" })).rejects.toThrow('--timezone "Mars" is unknown');
  });
});

describe("drops no row silently", () => {
  test.each([
    [`date,likes\n${ROWS}${A},many`, 'line 4: "many" in "likes" is not a number'],
    [`date,likes\nsoon,1\n${ROWS}${ROWS}`, 'line 2: "soon" in "date" is not a time'],
    [`soon,1\n${ROWS}${ROWS}`, 'line 1: "soon" in column 1 is not a time'],
    [`date,likes\n${ROWS},3`, 'line 4: "date" is empty'],
    [`date,likes\n${ROWS}half a row\n${ROWS}`, 'line 4: "half a row"'],
    [`date,likes\n${ROWS}${A},1,234`, "line 4: the row has more cells"],
    [`date,likes\n${A},12,5\n${B},13,5`, "line 2: the row has more cells"],
    [`date,likes\n${A},900 ms\n${B},1.2 kB`, 'line 3: "1.2 kB" in "likes" has another unit'],
    [`date,text,likes\n${A},"two\nlines",1\n\n${B},x,y`, 'line 5: "y"'],
    [`date,text\n${A},a\n${A},"open\n${B},b\n`, "line 3: a quotation mark is not closed"],
    [`date,text\n${A},a\n${A},"open\n${B},closed"\n`, "line 3: a quotation mark is not closed"],
    ["date,likes\n13/01/2024,1\n01/14/2024,1", 'line 3: "01/14/2024" does not have the day first'],
    ["date,likes\n24-01-15,1\n24-01-16,1", "--date-order ymd"],
    [`id,date\n1.3E+18,${A}`, 'line 2: "1.3E+18" in "id" has lost its last digits'],
    [`{"id":1.3e18,"timestamp":"${A}"}`, "has lost its last digits"],
    [`${OBJECTS[0]}\n{"timestamp":\n${OBJECTS[1]}`, "line 2: the JSON is not valid"],
    [`{\n"series": [\n${OBJECTS[0]},\n{"timestamp": oops, "favorite": 1}\n]}`, "line 4: the JSON is not valid"],
    [`[\n${OBJECTS.join(",\n")}\n`, "the JSON is cut short"],
    [`[${OBJECTS[0]},{"favorite":1}]`, 'item 2: "timestamp" is empty'],
    ["name,likes\nann,1\nbob,2", "no column holds times"],
    ["date,likes\n", "there are no rows of data"],
    ["", "there are no rows of data"],
    ["<html>", "this is HTML or XML"],
    [`date,likes\n${A},\x1b[2J`, '"\ufffd[2J"'],
  ])("%j", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test("a bad last row stops before the first event", async () => {
    const path = save(`date,likes\n${ROWS.repeat(5000)}${A},x`);
    const options = { fields: ["favorite"], onNote() {} };
    const events = readEvents(await openTable(path, options), options)[Symbol.asyncIterator]();
    await expect(events.next()).rejects.toThrow("line 10002");
  });

  test("--skip-bad-rows counts them, once", async () => {
    const { events, notes } = await read(`date,favorite\n${A},x\n${ROWS}never,1`, { skipBadRows: true });
    expect(events).toEqual(TWO);
    expect(notes).toMatch(/^Skipped 2 rows that could not be read \(first: line 2: [^\n]*$/);
  });
});
