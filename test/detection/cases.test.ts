import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { defaultMemory, type JudgeOptions } from "../../shared/detection/judge.js";
import { fold, MODES, span } from "./series.js";

function read(name: string) {
  const lines = readFileSync(new URL(`cases/${name}.csv`, import.meta.url), "utf8")
    .trim()
    .split("\n");
  const rows = lines.slice(1).map((line) => line.split(","));
  const times = rows.map(([timestamp]) => Date.parse(timestamp));
  const stepMs = times[1] - times[0];
  return {
    times,
    values: rows.map(([, value]) => Number(value)),
    options: { stepMs, memory: defaultMemory(stepMs) },
    /** The row of a time in 2025, such as "01-11T00". */
    row: (time: string) => times.indexOf(Date.parse(`2025-${time}:00:00Z`)),
  };
}

describe.each(Object.entries(MODES))("in %s mode", (mode, anomaliesOf) => {
  function judge(name: string, changes: Partial<JudgeOptions> = {}) {
    const file = read(name);
    const rows = anomaliesOf(file.values, { ...file.options, ...changes }, file.times[0]);
    /** Hindsight knows the rhythms from the start; a monitor has to learn them first. */
    const learntBy = (time: string) => rows.filter((row) => mode === "entire" || row >= file.row(time));
    return { ...file, rows, learntBy };
  }

  test.each(["outage-30h-seasonal", "errors-stay-high"])("%s is one run of 30, and its recovery is normal", (name) => {
    const { rows, row } = judge(name);
    expect(rows).toEqual(span(row("01-11T00"), 30));
  });

  test("weekends are normal from the third week on", () => {
    expect(judge("weekends").learntBy("01-20T00")).toEqual([]);
  });

  test("office hours follow the local clock into summer time, given the zone", () => {
    expect(judge("dst-berlin", { timeZone: "Europe/Berlin" }).learntBy("03-25T00")).toEqual([]);
    expect(judge("dst-berlin").learntBy("03-25T00")).not.toEqual([]);
  });

  test.each([
    ["nightly-job-among-zeros", "01-09T00", "01-13T02"],
    ["one-run-a-day", "01-09T00", "01-23T04"],
  ])("in %s only the missed run is an anomaly", (name, from, missed) => {
    const { learntBy, row } = judge(name);
    expect(learntBy(from)).toEqual([row(missed)]);
  });

  test("a nightly job may vary in size", () => {
    expect(judge("nightly-job-varies").learntBy("01-10T00")).toEqual([]);
  });

  test.each([72, 400])("the first of the month is learnt, with a window of %i", (window) => {
    const { rows, times, learntBy } = judge("month-start", { window });
    expect(learntBy("05-01T00")).toEqual([]);
    expect(rows.filter((row) => new Date(times[row]).getUTCDate() !== 1)).toEqual([]);
  });

  test("among 100s, 100.1 is no anomaly and 99 is one", () => {
    const { rows, values } = judge("constant-100");
    const odd = values.indexOf(100.1);
    expect([rows, anomaliesOf(values.with(odd, 99))]).toEqual([[], [odd]]);
  });

  test.each([
    ["stuck-seasonal", "01-12T09"],
    ["stuck-noisy", "01-11T00"],
  ])("%s is flagged within 12 hours, and until the end", (name, frozen) => {
    const { rows, row, values } = judge(name);
    expect(rows[0] - row(frozen)).toSatisfy((delay: number) => delay >= 0 && delay < 12);
    expect(rows).toEqual(span(rows[0], values.length - rows[0]));
  });

  test("a slow leak is flagged before it passes 700", () => {
    const { rows, row, values } = judge("slow-leak");
    expect(rows[0]).toBeGreaterThan(row("01-11T00"));
    expect(values[rows[0]]).toBeLessThan(700);
  });
});

test("a frozen value says so, unless the rule is off", () => {
  const { values } = read("stuck-noisy");
  expect(fold(values).at(-1)).toMatchObject({ isAnomaly: true, reason: "stuck" });
  expect(MODES.last(values, { flagsStuck: false })).toEqual([]);
});
