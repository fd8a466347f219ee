import { expect, test } from "vitest";
import { applyMonitorRules } from "../../shared/detection/apply-monitor-rules.js";
import type { JudgeOptions } from "../../shared/detection/judge.js";
import { daily, entire, flagged, fold, generate, noise } from "./series.js";

const judge = (values: (number | null)[], options: Partial<JudgeOptions> = {}) => fold(values, options).at(-1)!;
const steady = generate(71, (hour) => 100 + ((hour * 37) % 11));
const zeros = generate(67, () => 0);

test("a direction keeps the band, and only its own side is an anomaly", () => {
  const both = judge([...steady, 300]);
  expect(both.isAnomaly).toBe(true);
  expect(judge([...steady, 300], { direction: "up" })).toEqual(both);
  expect(judge([...steady, 300], { direction: "down" })).toEqual({ ...both, isAnomaly: false, severity: 0 });
  expect(["up", "down"].map((direction: any) => judge([...steady, 1], { direction }).isAnomaly)).toEqual([false, true]);
});

test.each([95, 99])("at %i, a few posts are no incident, and many are", (sensitivity) => {
  const isAnomaly = (...counts: number[]) => judge([...zeros, ...counts], { sensitivity, isCount: true }).isAnomaly;
  expect([isAnomaly(1), isAnomaly(0, 0, 1, 0, 2), isAnomaly(3), isAnomaly(0, 0, 1, 0, 15)]).toEqual([
    false,
    false,
    false,
    true,
  ]);
});

test("a steady count may fall to zero by chance only when it is small", () => {
  const fall = (count: number) => judge([...generate(30, () => count), 0], { isCount: true }).isAnomaly;
  expect([fall(3), fall(20)]).toEqual([false, true]);
});

test("among zeros, two earlier blips are a precedent unless the values are known to be counts", () => {
  const values = [...zeros.with(20, 500).with(37, 500), 400];
  expect([judge(values).isAnomaly, judge(values, { isCount: true }).isAnomaly]).toEqual([false, true]);
});

test("the rules never make an anomaly of what another detector called normal", () => {
  const verdict = { expectedValue: 10, upperMargin: 1, lowerMargin: 1, isAnomaly: false, severity: 0 };
  expect(applyMonitorRules(500, verdict, { sensitivity: 95, isCount: true })).toMatchObject({
    isAnomaly: false,
    severity: 0,
  });
});

test("twelve values scattered among empty buckets are enough", () => {
  const sparse = steady.map((value, hour) => (hour % 6 === 5 ? value : null));
  expect([judge([...sparse, 104]).isAnomaly, judge([...sparse, 400]).isAnomaly]).toEqual([false, true]);
});

test("a small change in a constant series is less severe than a large one", () => {
  const [small, large] = [21.1, 42].map((value) => judge([...generate(14, () => 21), value]).severity);
  expect([small < 0.1, large > 0.9]).toEqual([true, true]);
});

test("maxAnomalyRatio keeps the most unusual points", () => {
  const { normal } = noise();
  const values = generate(200, (index) => normal() + ([20, 47, 94, 135, 168].includes(index) ? index : 0));
  const keptAt = (maxAnomalyRatio: number) => flagged(entire(values, { maxAnomalyRatio }).verdicts);
  expect([keptAt(0.25), keptAt(0.01)]).toEqual([
    [20, 47, 94, 135, 168],
    [135, 168],
  ]);
});

test("entire mode takes series far beyond the API's limit, and gives null for null", () => {
  const { uniform } = noise();
  const values = generate(50_000, (hour) => (hour === 40_000 ? 900 : 100 + 40 * daily(hour) + 8 * uniform())).map(
    (value, hour) => (hour % 1000 === 7 ? null : value),
  );
  const { period, verdicts } = entire(values);
  expect([period, verdicts[7], flagged(verdicts)]).toEqual([24, null, [40_000]]);
  expect(entire([null, null]).verdicts).toEqual([null, null]);
});

test("a series that moved on during an outage is not blamed for it", () => {
  const wave = generate(300, (hour) => 100 + 50 * Math.sin(hour / 20));
  const afterOutage = (end: number): (number | null)[] =>
    wave.slice(end - 72, end).map((value, hour) => (hour > 60 && hour < 71 ? null : value));
  expect(generate(200, (index) => 100 + index).filter((end) => judge(afterOutage(end)).isAnomaly)).toEqual([]);
  expect(judge(afterOutage(150).with(-1, 900)).isAnomaly).toBe(true);
});
