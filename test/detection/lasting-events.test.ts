import { describe, expect, test } from "vitest";
import { daily, flagged, fold, generate, indexesOf, MODES, noise, span } from "./series.js";

type Change = (value: number) => number;

/** A series in which each of the `runs`, a first hour and a length, is changed. */
function series(shape: (hour: number) => number, length: number, change: Change, ...runs: [number, number][]) {
  const { normal } = noise(3);
  return generate(length, (hour) => {
    const value = shape(hour) + 3 * normal();
    return runs.some(([first, hours]) => hour >= first && hour < first + hours) ? change(value) : value;
  });
}

const flat = () => 100;
const rhythm = (hour: number) => 100 + 50 * daily(hour);
const zero = () => 0;

describe.each([
  ["a flat series", flat],
  ["a daily rhythm", rhythm],
])("in %s", (_, shape) => {
  describe.each<[string, Change]>([
    ["an outage", zero],
    ["a fall to a quarter", (value) => value / 4],
    ["a surge", (value) => value + 200],
  ])("%s", (_, change) => {
    test.each(Object.entries(MODES))("is held to its end, and never excuses the next, in %s mode", (_, anomaliesOf) => {
      const runs: [number, number][] = [
        [200, 30],
        [275, 9],
        [331, 40],
        [443, 9],
        [520, 12],
        [611, 9],
      ];
      expect(anomaliesOf(series(shape, 700, change, ...runs))).toEqual(runs.flatMap((run) => span(...run)));
    });

    test.each([100, 250])("settles, returns after %i hours without a word, and is caught again", (hours) => {
      const verdicts = fold(series(shape, 800, change, [300, hours], [700, 10]));
      expect(flagged(verdicts)).toEqual([...span(300, 72), ...span(700, 10)]);
      expect(indexesOf(verdicts.map((verdict) => verdict?.settled === true))).toEqual([372]);
    });
  });
});

test("an event that ends just as it would settle has recovered", () => {
  const verdicts = fold(series(flat, 300, zero, [200, 24]), { settleAfter: 24 });
  expect([flagged(verdicts), verdicts.some((verdict) => verdict?.settled)]).toEqual([span(200, 24), false]);
});

test("after settling, the new level is watched as the old one was", () => {
  const values = series(flat, 500, (value) => value + 300, [200, 300]);
  expect(MODES.last(values.with(400, 250).with(450, 0))).toEqual([...span(200, 72), 400, 450]);
});

test("an outage longer than the window and the memory is held", () => {
  const values = series(flat, 200, zero, [50, 60]);
  expect(MODES.last(values, { window: 15, memory: 0, stepMs: 60_000 })).toEqual(span(50, 60));
});

test("gaps do not end an event", () => {
  const isGap = (hour: number) => hour > 205 && hour < 220;
  const values = series(rhythm, 300, zero, [200, 30]).map((value, hour) => (isGap(hour) ? null : value));
  expect(MODES.last(values)).toEqual(span(200, 30).filter((hour) => !isGap(hour)));
});

test("an outage is measured against what would have been expected, and is severe", () => {
  const outage = fold(series(rhythm, 300, (value) => value / 12, [200, 30])).slice(200, 230);
  outage.forEach((verdict, hour) => {
    expect(Math.abs(verdict!.expectedValue - rhythm(200 + hour))).toBeLessThan(10);
    expect(verdict!.severity).toBeGreaterThanOrEqual(0.8);
  });
});

test("an event on the unwanted side is not flagged, nor is its recovery or settling", () => {
  const verdicts = fold(series(flat, 500, zero, [200, 20], [300, 100]), { direction: "up" });
  expect([flagged(verdicts), verdicts.some((verdict) => verdict?.settled)]).toEqual([[], false]);
});

test("a surge that began among the first points does not blind the band, nor is its end an anomaly", () => {
  expect(MODES.last(series(flat, 200, (value) => value + 300, [6, 10], [120, 10]))).toEqual(span(120, 10));
});

test("dips that come all the time are the way of the series", () => {
  const { uniform } = noise(5);
  const values = series(flat, 900, zero).map((value, hour) => (hour > 30 && uniform() < 0.05 ? value / 2 : value));
  const anomalies = MODES.last(values);
  expect([anomalies.length > 5, anomalies.filter((hour) => hour > 400)]).toEqual([true, []]);
});

test("two surges a week apart do not make the calm third week an anomaly", () => {
  const values = series(rhythm, 600, (value) => value + 300, [100, 10], [268, 10]);
  expect(MODES.last(values)).toEqual([...span(100, 10), ...span(268, 10)]);
});
