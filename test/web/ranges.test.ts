import fc from "fast-check";
import { expect, it } from "vitest";
import { chooseRange, fitSpan, MOST_BUCKETS, spanOfRange } from "../../web/monitor/ranges.js";
import { HOUR, MINUTE, START } from "../rig/pipeline.js";

it.each([
  [MINUTE, "3h"],
  [HOUR, "7d"],
  [24 * HOUR, "90d"],
  [30 * 24 * HOUR, "Max"],
])("shows buckets of %i ms over %s unless the address names a range that suits them", (stepMs, name) => {
  expect(chooseRange(stepMs, undefined).name).toBe(name);
  expect(chooseRange(stepMs, "nonsense").name).toBe(name);
});

it("starts a range with a series that is younger than it", () => {
  const reach = { stepMs: HOUR, first: START - 40 * HOUR, end: START };
  expect(spanOfRange(chooseRange(HOUR, "30d"), reach)).toEqual([reach.first, START]);
});

it("fits any two times to whole buckets that one request can load", () => {
  const time = fc.integer({ min: -1e13, max: 1e13 });
  fc.assert(
    fc.property(time, time, (a, b) => {
      const [from, to] = fitSpan([Math.min(a, b), Math.max(a, b)], HOUR, START);
      expect([from % HOUR, to % HOUR]).toEqual([0, 0]);
      expect(from >= 0 && from < to && to <= START && to - from <= MOST_BUCKETS * HOUR).toBe(true);
      expect(fitSpan([from, to], HOUR, START)).toEqual([from, to]);
    }),
    { seed: 1 },
  );
});
