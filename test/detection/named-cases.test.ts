import { describe, expect, test } from "vitest";
import { detectEntire } from "../../shared/detection/index.js";
import { daily, entireAnomalies, generate, hourly, last, noise, slidingAnomalies, span } from "./series.js";

describe.each([95, 99])("at sensitivity %i", (sensitivity) => {
  describe.each([12, 15, 30, 72, 500])("a window of %i points", (length) => {
    const endingIn = (value: number, at: (index: number) => number) => [...generate(length - 1, at), value];

    test.each([0, 7, -3.5, 1e100])("is quiet while constant at %d", (value) => {
      const values = generate(length, () => value);
      expect(last(values, sensitivity)).toMatchObject({ isAnomaly: false, expectedValue: value, period: 0 });
      expect(entireAnomalies(values, sensitivity)).toEqual([]);
    });

    test.each([
      [0, 1],
      [1, 0],
      [100, 101],
      [-5, -6],
    ])("flags a move from a constant %d to %d", (constant, value) => {
      const values = endingIn(value, () => constant);
      expect(last(values, sensitivity)).toMatchObject({
        isPositiveAnomaly: value > constant,
        isNegativeAnomaly: value < constant,
      });
      expect(entireAnomalies(values, sensitivity)).toEqual([length - 1]);
    });

    test("flags a jump in temperature", () => {
      const { normal } = noise();
      expect(
        last(
          endingIn(30, () => 24 + 0.3 * normal()),
          sensitivity,
        ).isPositiveAnomaly,
      ).toBe(true);
    });

    test("is not blinded by an old huge burst", () => {
      const { normal } = noise();
      const values = endingIn(300, (index) => (index === length >> 1 ? 50_000 : 100 + 5 * normal()));
      expect(last(values, sensitivity).isAnomaly).toBe(true);
      expect(entireAnomalies(values, sensitivity)).toEqual(expect.arrayContaining([length >> 1, length - 1]));
    });

    test.each([
      ["straight", (index: number) => 10 + 0.1 * index],
      ["quadratic", (index: number) => (index + 20) ** 2],
      ["exponential", (index: number) => 1.01 ** index],
      ["falling", (index: number) => 1000 - 2 * index],
    ])("follows %s growth", (_, at) => {
      expect(last(generate(length, at), sensitivity).isAnomaly).toBe(false);
      expect(entireAnomalies(generate(length, at), sensitivity)).toEqual([]);
    });

    test("sees a spike on top of growth", () => {
      const { normal } = noise();
      expect(
        last(
          endingIn(160 + 2 * length, (index) => 100 + 2 * index + 2 * normal()),
          sensitivity,
        ).isAnomaly,
      ).toBe(true);
    });
  });

  test("a lone spike among zeros has no echo", () => {
    const values = generate(200, (hour) => (hour === 100 ? 40 : 0));
    expect(slidingAnomalies(values, 72, sensitivity)).toEqual([100]);
    expect(entireAnomalies(values, sensitivity)).toEqual([100]);
    expect(detectEntire(hourly(values, { period: 24 })).expectedValues.every((value) => value === 0)).toBe(true);
  });

  describe("with a daily rhythm", () => {
    const rhythm = (length: number, change: (value: number, hour: number) => number) => {
      const { uniform } = noise();
      return generate(length, (hour) => change(100 + 70 * daily(hour) + 10 * (uniform() - 0.5), hour));
    };

    test.each([
      ["a noon value at midnight", 120, () => 170],
      ["a midnight value at noon", 132, () => 30],
      ["a collapse to zero at noon", 132, () => 0],
      ["a collapse to zero at midnight", 120, () => 0],
      ["a huge spike", 125, () => 9000],
    ])("%s is the only anomaly", (_, at, odd) => {
      const values = rhythm(220, (value, hour) => (hour === at ? odd() : value));
      expect(slidingAnomalies(values, 72, sensitivity)).toEqual([at]);
      expect(entireAnomalies(values, sensitivity)).toEqual([at]);
    });

    test("a spike in one of only two cycles does not implicate the other", () => {
      expect(
        entireAnomalies(
          rhythm(50, (value, hour) => (hour === 36 ? 900 : value)),
          sensitivity,
        ),
      ).toEqual([36]);
    });

    test("a burst at this hour yesterday does not hide a surge", () => {
      const values = rhythm(72, (value, hour) => (hour === 71 ? 400 : Math.abs(hour - 47) < 3 ? 8000 : value));
      expect(last(values, sensitivity).isPositiveAnomaly).toBe(true);
    });

    test("a level shift is flagged for a third of the points sent, and then settles", () => {
      const values = rhythm(220, (value, hour) => (hour >= 110 ? value + 300 : value));
      expect(slidingAnomalies(values, 72, sensitivity)).toEqual(span(110, 24));
      expect(entireAnomalies(values.slice(80, 170), sensitivity, 0.49)).toEqual(span(30, 30));
      expect(last(values.slice(20, 200), sensitivity).expectedValue).toBeCloseTo(values[199], -1.5);
    });

    test("all of a long surge is flagged, and its end is not", () => {
      const values = rhythm(220, (value, hour) => (hour >= 110 && hour < 120 ? value + 300 : value));
      expect(slidingAnomalies(values, 72, sensitivity)).toEqual(span(110, 10));
      expect(entireAnomalies(values, sensitivity)).toEqual(span(110, 10));
    });
  });

  test("a nightly job is normal, and its absence is not", () => {
    const { uniform } = noise();
    const values = generate(148, (hour) => (hour % 24 === 3 && hour < 140 ? 500 : 100) + 6 * uniform());
    expect(slidingAnomalies(values, 72, sensitivity)).toEqual([147]);
  });

  test("a coarse thermometer's next tick is no news", () => {
    expect(last([21, 21, 21, 21.1, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21.2], sensitivity).isAnomaly).toBe(false);
  });
});

test("a long window notices a slow drift that the forecast follows", () => {
  const { normal } = noise();
  const values = generate(680, (index) => 100 + normal() + Math.max(0, index - 600) * 0.15);
  const ends = span(661, 20);
  const verdicts = ends.map((end) => last(values.slice(0, end), 99)).filter((verdict) => verdict.isAnomaly);
  expect(verdicts.length).toBeGreaterThan(10);
  expect(Math.abs(verdicts.at(-1)!.expectedValue - 100)).toBeLessThan(2);
});

test("bursty counts get a lopsided band, and a collapse is still seen", () => {
  const { normal } = noise();
  const history = generate(71, (hour) => (100 + 50 * daily(hour)) * Math.exp(0.2 * normal()));
  const verdict = last([...history, 0], 95);
  expect(verdict.isNegativeAnomaly).toBe(true);
  expect(verdict.upperMargin).toBeGreaterThan(2 * verdict.lowerMargin);
});

describe("plain noise", () => {
  const { normal, poisson } = noise();
  test.each([
    ["normal", () => 100 + 5 * normal()],
    ["Poisson", () => poisson(8)],
    ["log-normal", () => Math.exp(0.5 * normal())],
    ["normal, daily", (hour: number) => 100 + 40 * daily(hour) + 5 * normal()],
    ["Poisson, daily", (hour: number) => poisson(50 + 40 * daily(hour))],
    ["log-normal, daily", (hour: number) => (100 + 70 * daily(hour)) * Math.exp(0.2 * normal())],
  ])("%s is quiet", (_, at) => {
    const values = generate(1000, at);
    expect(slidingAnomalies(values, 72, 95).length).toBeLessThanOrEqual(1);
    expect(slidingAnomalies(values, 72, 99).length).toBeLessThanOrEqual(15);
    expect(entireAnomalies(values, 95).length).toBeLessThanOrEqual(2);
    expect(entireAnomalies(values, 99).length).toBeLessThanOrEqual(15);
  });

  test("sets the band, whatever the level", () => {
    const history = generate(72, normal);
    const margin = (level: number, sigma: number) =>
      last(
        history.map((value) => level + sigma * value),
        95,
      ).upperMargin;
    expect(margin(1e6, 1)).toBeCloseTo(margin(1000, 1), 3);
    expect(margin(1000, 10) / margin(1000, 1)).toBeCloseTo(10, 2);
  });
});

test("a noon value at midnight is seen although the days' peaks differ widely", () => {
  const peaks = [900, 1400, 700, 1000];
  const values = generate(97, (hour) => 40 + (peaks[Math.floor(hour / 24)] ?? 0) * ((1 + daily(hour)) / 2) ** 4);
  expect(last(values.slice(25), 95).isAnomaly).toBe(false);
  expect(last(values.slice(25).with(-1, 700), 95).isPositiveAnomaly).toBe(true);
});

test("a collapse to zero is seen in a window too short to show the daily rhythm", () => {
  const { poisson } = noise();
  expect(last([...generate(34, (hour) => poisson(100 + 60 * daily(hour))), 0], 95).isNegativeAnomaly).toBe(true);
});
