import { expect, it } from "vitest";
import { describeMetric } from "../../web/words/metric.js";
import { describeExpectation, describeMove, describeRange } from "../../web/words/point.js";

it.each([
  ["a count, from zero and in whole numbers", { aggregate: "count" }, 10, 25.5, "0 to 35"],
  ["likes, from zero", { aggregate: "avg", field: "favorite" }, 4, 6.04, "0 to 10"],
  ["a temperature, also below zero", { aggregate: "max", field: "celsius" }, 1, 3.123, "-2.1 to 4.1"],
  [
    "a narrow band around a large value",
    { aggregate: "avg", field: "pascal" },
    101_325,
    0.25,
    "101,324.75 to 101,325.25",
  ],
  ["a band of no width", { aggregate: "sum", field: "errors" }, 0, 0, "0"],
])("words the band of %s", (_, metric, expectedValue, margin, words) => {
  expect(describeRange({ expectedValue, lowerMargin: margin, upperMargin: margin } as any, metric as any)).toBe(words);
});

it.each([
  [{ value: 279 }, "rose to", "expected 80 to 140"],
  [{ value: 279, partial: true }, "rose to at least", "expected 80 to 140 for all of it"],
  [{ value: 3, partial: true }, "fell to at most", "expected 80 to 140 for all of it"],
  [{ value: 100, reason: "stuck" }, "stuck at", "expected to vary"],
  [{ value: 3, sampleSize: 23 }, "fell to", "expected 80 to 140 (from a sample of 23 posts)"],
])("words the anomaly %j", (fields, move, expectation) => {
  const point: any = { expectedValue: 110, lowerMargin: 30, upperMargin: 30, ...fields };
  expect([describeMove(point), describeExpectation(point)]).toEqual([move, expectation]);
});

it.each([
  [{ aggregate: "increase", field: "kWh", direction: "up" }, "increase in kWh per hour, rises only"],
  [{ where: { level: "error", retried: false } }, 'count per hour where level is "error" and retried is false'],
  [{ where: { "http.status": { gte: 0, lt: 600 } } }, "count per hour where http.status ≥ 0 and http.status < 600"],
  [{ where: { region: { in: ["a", "b"] } } }, 'count per hour where region is "a" or "b"'],
  [{ where: { rack: { in: [1, 2, 3, 4, 5] } } }, "count per hour where rack is 1, 2, 3 or 2 others"],
  [{ where: { error: { not: null } } }, "count per hour where error is not null"],
  [{ where: { text: { not: { contains: "ad" } } } }, 'count per hour where not (text contains "ad")'],
])("names the metric %j", (metric, words) => {
  expect(
    describeMetric({ stepMs: 3_600_000 } as any, { aggregate: "count", direction: "both", ...metric } as any),
  ).toBe(words);
});
