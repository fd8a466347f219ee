import { expect, test } from "vitest";
import { detectEntire } from "../../shared/detection/index.js";
import { daily, generate, hourly, indexesOf, last, noise, slidingAnomalies } from "./series.js";

const periodOf = (values: number[]) => detectEntire({ series: values.map((value) => ({ value })) }).period;

test.each([2, 3, 5, 7, 12, 17, 24, 50, 101, 288])(
  "a period of %i is found without timestamps, under noise and a trend",
  (period) => {
    const { normal } = noise(period);
    const length = Math.max(60, 6 * period);
    const values = generate(
      length,
      (index) => 30 * Math.cos((2 * Math.PI * index) / period) + (30 * index) / length + 3 * normal(),
    );
    expect(periodOf(values)).toBe(period);
  },
);

test("noise, a random walk and a straight line have none", () => {
  const found = generate(60, (seed) => {
    const { normal } = noise(seed);
    let walk = 0;
    return periodOf(generate(200, [normal, () => (walk += normal()), (index: number) => seed * index][seed % 3]));
  });
  expect(found.filter((period) => period > 0)).toEqual([]);
});

test("a daily rhythm alone is not called weekly", () => {
  const { normal } = noise();
  expect(
    last(
      generate(700, (hour) => 40 * daily(hour) + 4 * normal()),
      95,
    ).period,
  ).toBe(24);
});

test("daily and weekly rhythms are followed together", () => {
  const { uniform } = noise();
  const values = generate(5 * 168, (hour) => (hour % 168 >= 120 ? 0.4 : 1) * (100 + 50 * daily(hour)) + 6 * uniform());
  const saturdayNoon = 4 * 168 + 132;
  values[saturdayNoon] = 150;
  const entire = detectEntire(hourly(values, { sensitivity: 95 }));
  expect([entire.period, indexesOf(entire.isAnomaly)]).toEqual([168, [saturdayNoon]]);
  expect(slidingAnomalies(values, 673, 95)).toEqual([saturdayNoon]);
});

test("a given period is used and reported, and 0 turns the season off", () => {
  const values = generate(73, (hour) => (hour === 72 ? 150 : 100 + 50 * daily(hour)));
  expect(detectEntire(hourly(values, { period: 24 })).expectedValues[72]).toBeCloseTo(50, 1);
  expect(detectEntire(hourly(values, { period: 0 })).period).toBe(0);
});

test.each([72, 500])("a level shift ten times the season does not hide it in %i points", (length) => {
  const { normal } = noise();
  const values = generate(length, (hour) => 20 * daily(hour) + 2 * normal() + (hour > length / 2 ? 500 : 100));
  expect(last(values, 95).period).toBe(24);
});
