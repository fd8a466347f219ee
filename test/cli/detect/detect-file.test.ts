import { describe, expect, test } from "vitest";
import { detectFile } from "../../../cli/detect/detect-file.js";
import { parseGranularity } from "../../../cli/detect/step.js";
import { detectEntire } from "../../../shared/detection/index.js";
import { createPipeline } from "../../rig/pipeline.js";
import { scratchFiles } from "../files/scratch-files.js";
import { csv, HOUR, iso, rows, START, valueAt } from "./series.js";

const save = scratchFiles();

async function detect(content: string, options = {}) {
  const notes: string[] = [];
  const [detection] = await detectFile(save(content), { ...options, onNote: (note) => notes.push(note) });
  const anomalies = detection!.points.flatMap((point, i) => (point.isAnomaly ? [i] : []));
  return { ...detection!, anomalies, notes: notes.join("\n") };
}

const seriesOf = (count: number, spike: number) =>
  Array.from({ length: count }, (_, i) => ({ timestamp: iso(START + i * HOUR), value: valueAt(i, spike) }));

describe("finds the step and the spike", () => {
  const month = (i: number, day = 1) => iso(Date.UTC(2019, i, day)).slice(0, 10);
  test.each([
    ["1 hour", (i: number) => iso(START + i * HOUR)],
    ["5 minutes", (i: number) => iso(START + 173_000 + i * 300_000)],
    ["250 milliseconds", (i: number) => START + i * 250],
    ["1 day", (i: number) => iso(START + (i + 2 * Math.floor(i / 5)) * 24 * HOUR)],
    ["1 week", (i: number) => iso(START + i * 168 * HOUR)],
    ["4 weeks", (i: number) => iso(START + i * 4 * 168 * HOUR)],
    ["1 month", (i: number) => month(i).slice(0, 7)],
    ["1 month", (i: number) => month(i, 0)],
    ["3 months", (i: number) => month(3 * i)],
    ["1 year", (i: number) => 1960 + i],
  ])("%s", async (name, timeAt) => {
    const { step, points, anomalies, notes } = await detect(csv(rows(60, 40, timeAt)));
    expect([step?.name, points.length, anomalies]).toEqual([name, 60, [40]]);
    expect(notes).not.toMatch(/grid/);
  });

  test("beyond the API's 8,640 points", async () => {
    const { points, anomalies } = await detect(csv(rows(9000, 8800)));
    expect(points).toHaveLength(9000);
    expect(anomalies).toContain(8800);
  });

  test("in values without times", async () => {
    const values = seriesOf(30, 20).map(({ value }) => value);
    for (const content of [
      values.join("\n"),
      JSON.stringify(values),
      JSON.stringify({ series: values.map((value) => ({ value })) }),
    ]) {
      const { points, anomalies, notes } = await detect(content);
      expect([points[0]!.timestamp, anomalies]).toEqual([null, [20]]);
      expect(notes).toContain("judged in order");
    }
  });
});

describe("says what it did with", () => {
  test("a clean file: nothing", async () => {
    expect((await detect(csv(rows(30)))).notes).toBe("");
  });

  test("rows out of order", async () => {
    const { anomalies, notes } = await detect(csv(rows(30, 20).reverse()));
    expect([anomalies, notes]).toEqual([[20], expect.stringContaining("sorted")]);
  });

  test("repeated times", async () => {
    const content = csv([`${iso(START)},10`, `${iso(START)},20`, ...rows(30).slice(1)]);
    const { points, notes } = await detect(content);
    expect([points.length, points[0]!.value]).toEqual([30, 15]);
    expect(notes).toContain("1 row repeats a time (first: 2024-01-15 00:00)");
    expect((await detect(content, { aggregate: "sum" })).points[0]!.value).toBe(30);
  });

  test("jitter", async () => {
    const { points, notes } = await detect(csv(rows(30, -1, (i) => iso(START + i * 60_000 - (i % 3 ? 0 : 1000)))));
    expect(points.map(({ time }) => time)).toEqual(points.map((_, i) => START + i * 60_000));
    expect(notes).toContain("Moved 10 rows");
  });

  test("a time between two steps, which keeps its own point and verdict", async () => {
    const extra = iso(START + 20.25 * HOUR);
    const { points, anomalies, notes } = await detect(csv([...rows(40), `${extra},500`]));
    expect([points.length, anomalies, points[21]!.timestamp]).toEqual([41, [21], extra]);
    expect(notes).toContain("off the grid of 1 hour");
  });

  test("gaps and missing values, which are no dips", async () => {
    const lines = rows(60)
      .toSpliced(20, 10)
      .with(5, `${iso(START + 5 * HOUR)},`);
    const { points, anomalies, notes } = await detect(csv(lines));
    expect([points.length, anomalies]).toEqual([50, []]);
    expect(points[5]!.toJSON()).toMatchObject({ value: null, expectedValue: null, isAnomaly: null });
    expect(notes).toMatch(/line 7[^]*1 gap unjudged, 10 missing steps/);
  });

  test("one time thousands of years from the others", async () => {
    const content = csv([...rows(60, 40, (i) => iso(START + i * 1000)), "9024-01-15,100"]);
    for (const options of [{}, { mode: "last" }]) expect((await detect(content, options)).anomalies).toEqual([40]);
    const counted = await detect(content, { granularity: parseGranularity("1s"), aggregate: "count" });
    expect(counted.points).toHaveLength(61);
  });

  test("several columns of numbers", async () => {
    const lines = rows(30).map((line, i) => `${i + 1},${line},${valueAt(i, 9)}`);
    const content = csv(lines, "date,Temperature,CO2");
    const { valueName, notes } = await detect(content);
    expect([valueName, notes]).toEqual(["Temperature", expect.stringContaining('--value-column: "CO2"')]);
    for (const valueColumn of ["co2", "4"]) expect((await detect(content, { valueColumn })).anomalies).toEqual([9]);
    await expect(detect(content, { valueColumn: "light" })).rejects.toThrow('"light" matches no column');
  });
});

describe("resamples", () => {
  const quarterHours = Array.from({ length: 120 }, (_, i) => `${iso(START + (i * HOUR) / 4)},${(i % 4) + 1}`);
  const hourly = parseGranularity("hourly");

  test.each([
    ["avg", 2.5],
    ["sum", 10],
    ["min", 1],
    ["max", 4],
    ["count", 4],
    [undefined, 2.5],
  ])("by %s", async (aggregate, value) => {
    const { points } = await detect(csv(quarterHours), { granularity: hourly, aggregate });
    expect(points.map((point) => [point.time, point.value])).toEqual(
      Array.from({ length: 30 }, (_, i) => [START + i * HOUR, value]),
    );
  });

  test("a count of nothing is 0, and needs no column of values", async () => {
    const times = quarterHours.toSpliced(40, 4).map((line) => line.split(",")[0]!);
    const { points } = await detect(csv(times, "created_at"), { granularity: hourly, aggregate: "count" });
    expect(points.slice(9, 12).map(({ value }) => value)).toEqual([4, 0, 4]);
  });

  test("a bucket that the file only begins is no collapse", async () => {
    const { points, notes } = await detect(csv(quarterHours.slice(0, -3)), { granularity: hourly, aggregate: "sum" });
    expect(points.at(-1)!.toJSON()).toMatchObject({ value: 1, isAnomaly: null });
    expect(notes).toContain("The last bucket is low");
  });

  test("into the months and weeks of the calendar, and the days of --timezone", async () => {
    const days = csv(rows(500, -1, (i) => iso(Date.UTC(2024, 0, 1 + i)).slice(0, 10)));
    const count = async (step: string, timezone?: string) =>
      (await detect(days, { granularity: parseGranularity(step), aggregate: "count", timezone })).points;
    expect((await count("monthly")).slice(0, 3).map(({ value }) => value)).toEqual([31, 29, 31]);
    expect((await count("weekly"))[1]!.timestamp).toBe("2024-01-08T00:00:00.000Z");
    expect((await count("monthly", "Europe/Paris"))[3]!.toJSON()).toMatchObject({
      timestamp: "2024-03-31T22:00:00.000Z",
      value: 30,
    });
  });
});

describe("agrees with the library", () => {
  const series = seriesOf(100, 80);

  test("on a request body, whose settings apply unless a flag overrides them", async () => {
    const body = {
      series: series.toSpliced(30, 3),
      granularity: "hourly",
      sensitivity: 70,
      period: 24,
      imputeMode: "zero",
    } as const;
    const margins = async (options = {}) =>
      (await detect(JSON.stringify(body), options)).points.map((p) => p.upperMargin);
    expect(await margins()).toEqual(detectEntire(body).upperMargins);
    expect(await margins({ sensitivity: 90 })).toEqual(detectEntire({ ...body, sensitivity: 90 }).upperMargins);
  });
});

describe("last mode judges exactly as a monitor does", () => {
  // A daily rhythm across the start of summer time, a gap, a lasting rise, and at the end a frozen value.
  const times = Array.from({ length: 400 }, (_, i) => Date.UTC(2024, 2, 20, i)).toSpliced(100, 5);
  const valueOf = (i: number) =>
    i > 360 ? 101.5 : valueAt(i) + 20 * Math.sin(times[i]! / HOUR / 3.82) + (i >= 300 && i < 320 ? 90 : 0);
  const events = times.map((time, i) => ({ timestamp: iso(time), value: valueOf(i) }));

  test.each([
    ["by default", {}, {}, {}],
    [
      "with its settings",
      { memory: 0, timezone: "Europe/Berlin", settleAfter: 10, minChange: 15 },
      { memory: 0, timeZone: "Europe/Berlin", settleAfter: 10 },
      { minChange: 15 },
    ],
  ])("%s", async (_, flags, settings, own) => {
    const metrics = [{ name: "value", aggregate: "avg", field: "value", ...own }];
    const monitors = [{ id: "m", source: { type: "events" }, metrics, ...settings }];
    const pipeline = createPipeline({ monitors, now: times.at(-1)! + 2 * HOUR });
    await pipeline.send([events]);
    await pipeline.judge();
    const expected = (await pipeline.points()).filter(({ count }) => count > 0);

    const { points, anomalies } = await detect(JSON.stringify(events), { mode: "last", ...flags });
    expect(expected).toMatchObject(JSON.parse(JSON.stringify(points)));
    expect([points.findIndex(({ verdict }) => verdict), anomalies.includes(300)]).toEqual([11, true]);
  });

  test.each(["entire", "last"])("and a frozen value is stuck, in %s mode", async (mode) => {
    const lines = rows(150).map((line, i) => (i < 120 ? line : line.replace(/,.*/, ",100.1")));
    const { points } = await detect(csv(lines), { mode });
    expect(points.at(-1)!.toJSON()).toMatchObject({ isAnomaly: true, reason: "stuck" });
  });
});

test.each([
  [csv(rows(11)), {}, "the series has 11 points of 1 hour, but detection needs at least 12"],
  [csv(rows(30)), { period: 24 }, "a period of 24 needs 49 steps, but the series has 30"],
  [csv(rows(30)), { mode: "last", memory: 0, granularity: parseGranularity("1min") }, "no window that holds 12 points"],
  [csv(rows(99)), { period: 24, mode: "last", window: 20 }, "Use a longer --window"],
  [
    csv(
      rows(30).map((line) => line.replace(/,.*/, ",up")),
      "date,state",
    ),
    {},
    "--aggregate count",
  ],
  [JSON.stringify({ series: seriesOf(20, -1), sensitivity: 200 }), {}, 'sensitivity is "200", but must be'],
  [JSON.stringify({ series: seriesOf(20, -1), granularity: "often" }), {}, 'granularity is "often"'],
])("names what is wrong (%#)", async (content, options, message) => {
  await expect(detect(content, options)).rejects.toThrow(message);
});
