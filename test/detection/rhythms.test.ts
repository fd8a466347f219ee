import { describe, expect, test } from "vitest";
import { DAY_MS, MINUTE_MS } from "../../shared/detection/durations.js";
import { zoneOffset } from "../../shared/detection/model/zone-offset.js";
import { daily, fold, generate, HOUR_MS, indexesOf, MODES, noise, span, START } from "./series.js";

describe.each(Object.entries(MODES))("in %s mode", (_, anomaliesOf) => {
  const after = (first: number, rows: number[]) => rows.filter((row) => row >= first);

  test.each([0, 5, 13, 23])("a job at hour %i is normal from its third run, and missed at its ninth", (hour) => {
    const { normal } = noise(hour);
    const missed = 8 * 24 + hour;
    const values = generate(12 * 24, (at) => 20 + normal() + (at % 24 === hour && at !== missed ? 300 : 0));
    expect(after(48, anomaliesOf(values))).toEqual([missed]);
  });

  test("a job every 17 buckets is found, with or without a clock, and a given period is used", () => {
    const { normal } = noise();
    const values = generate(400, (at) => 20 + normal() + (at % 17 === 3 && at !== 343 ? 300 : 0));
    expect(after(150, anomaliesOf(values, { stepMs: undefined }, 0))).toEqual([343]);
    expect(after(150, anomaliesOf(values))).toEqual([343]);
    expect(after(51, anomaliesOf(values, { period: 17 }))).toEqual([343]);
  });

  test("office hours longer than settleAfter are learnt, and an outage in them is caught", () => {
    const { normal } = noise();
    const outage = span(6 * 288 + 150, 12);
    const isOpen = (at: number) => at % 288 >= 108 && at % 288 < 216;
    const values = generate(8 * 288, (at) => (outage.includes(at) ? 0 : (isOpen(at) ? 200 : 40) + 4 * normal()));
    expect(after(2 * 288, anomaliesOf(values, { stepMs: 5 * MINUTE_MS, memory: 2016 }))).toEqual(outage);
  });

  test("daily buckets learn the month's last day beside their weekends, and miss it", () => {
    const { normal } = noise();
    const missed = (Date.UTC(2025, 10, 30) - START) / DAY_MS;
    const values = generate(400, (day) => {
      const isLast = new Date(START + (day + 1) * DAY_MS).getUTCDate() === 1 && day !== missed;
      return (day % 7 >= 5 ? 400 : 1000) + (isLast ? 3000 : 0) + 20 * normal();
    });
    expect(after(100, anomaliesOf(values, { stepMs: DAY_MS, memory: 400 }))).toEqual([missed]);
  });

  test("a rhythm keeps its local hour out of summer time too", () => {
    const { normal } = noise();
    const start = Date.UTC(2025, 9, 20);
    const offsetAt = zoneOffset("America/New_York");
    const values = generate(20 * 24, (at) => {
      const time = start + at * HOUR_MS;
      return 20 + normal() + (new Date(time + offsetAt(time)).getUTCHours() === 6 ? 300 : 0);
    });
    expect(after(72, anomaliesOf(values, { timeZone: "America/New_York" }, start))).toEqual([]);
  });

  test("the errors made before a rhythm was known do not keep the band wide", () => {
    const { normal } = noise();
    const values = generate(150, (hour) => 500 + 200 * daily(hour) + 2 * normal() + (hour === 132 ? 60 : 0));
    expect(anomaliesOf(values)).toEqual([132]);
  });
});

test("minutes remember a nightly job although the memory holds only its last run", () => {
  const { normal } = noise();
  const values = generate(6 * 1440, (at) => 20 + normal() + (at % 1440 === 120 && at < 5 * 1440 ? 300 : 0));
  expect(MODES.last(values, { stepMs: MINUTE_MS, memory: 2016 })).toEqual([120, 1440 + 120, 5 * 1440 + 120]);
});

test("without a memory, every weekend is news", () => {
  const { normal } = noise();
  const values = generate(5 * 168, (hour) => (hour % 168 >= 120 ? 40 : 200) + 3 * normal());
  const lastWeek = (memory: number) => MODES.last(values, { memory }).filter((hour) => hour >= 4 * 168);
  expect([lastWeek(672), lastWeek(0).length > 0]).toEqual([[], true]);
});

test("a value that rests every night is not stuck", () => {
  const { normal } = noise();
  const sun = (at: number) => Math.max(0, Math.round(100 * daily(at / 12 + 12)));
  const values = generate(6 * 288, (at) => sun(at) && sun(at) + 5 + normal());
  const verdicts = fold(values, { stepMs: 5 * MINUTE_MS, memory: 2016 });
  expect(indexesOf(verdicts.map((verdict, at) => at >= 288 && verdict!.reason === "stuck"))).toEqual([]);
});

test.each([
  ["Europe/Berlin", "2025-03-30T01:00:00Z", 1, 2],
  ["America/St_Johns", "2025-11-02T04:30:00Z", -2.5, -3.5],
  ["Asia/Kathmandu", "2025-06-01T00:00:00Z", 5.75, 5.75],
])("the clock of %s at %s", (zone, change, before, from) => {
  const hoursAt = (time: number) => zoneOffset(zone)(time) / HOUR_MS;
  expect([hoursAt(Date.parse(change) - 1), hoursAt(Date.parse(change))]).toEqual([before, from]);
});
