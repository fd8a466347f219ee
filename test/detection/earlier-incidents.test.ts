import { describe, expect, test } from "vitest";
import { daily, generate, last, MODES, noise, slidingAnomalies } from "./series.js";

type Noise = ReturnType<typeof noise>;

const flat = ({ normal }: Noise) => generate(72, () => 100 + 5 * normal());
const rhythm = ({ normal }: Noise) => generate(72, (hour) => 100 + 60 * daily(hour + 9) + 5 * normal());
const counts = ({ poisson }: Noise) => generate(72, () => poisson(86));

const spike = (value: number) => value + 400;
const outage = (value: number) => value / 10;
const zero = () => 0;

const during = (hours: number[], values: number[], change: (value: number) => number) =>
  values.map((value, hour) => (hours.includes(hour) ? change(value) : value));

/** Of 50 seeded windows, the share whose last point is an anomaly at sensitivity 95. */
const shareFlagged = (window: (source: Noise) => number[]) =>
  generate(50, (seed) => Number(last(window(noise(seed + 1)), 95).isAnomaly)).reduce((sum, flag) => sum + flag) / 50;

describe.each([
  ["a flat series", flat],
  ["a daily rhythm", rhythm],
  ["a count", counts],
])("in %s", (_, smooth) => {
  describe.each([
    ["two spikes", [12, 40], spike],
    ["three spikes", [8, 29, 58], spike],
    ["two outages to a tenth", [12, 13, 14, 53, 54], outage],
    ["an outage to zero", [32, 33, 34], zero],
  ])("after %s", (_, hours, change) => {
    test("the next one is caught", () => {
      expect(shareFlagged((source) => during([...hours, 71], smooth(source), change))).toBeGreaterThanOrEqual(0.85);
    });

    test("an ordinary value is no anomaly", () => {
      expect(shareFlagged((source) => during(hours, smooth(source), change))).toBe(0);
    });
  });
});

test("two dips leave the band of a steady sentiment tight", () => {
  const { normal } = noise();
  const steady = generate(72, () => 0.62 + 0.01 * normal());
  const dipped = during([20, 21], steady, () => 0.1).map((value, hour) => (hour === 50 || hour === 51 ? 0.3 : value));
  const { lowerMargin, upperMargin } = last(dipped, 95);
  expect(Math.max(lowerMargin, upperMargin)).toBeLessThan(0.08);
});

test("two surges that lasted long enough to settle do not hide a third", () => {
  const hours = [...generate(7, (hour) => 10 + hour), ...generate(6, (hour) => 45 + hour), 71];
  expect(shareFlagged((source) => during(hours, flat(source), spike))).toBeGreaterThanOrEqual(0.9);
});

test("each of three surges is flagged while it lasts, and nothing else is", () => {
  const { normal } = noise();
  const hours = [80, 81, 97, 98, 99, 130, 131];
  const steady = generate(220, () => 100 + 5 * normal());
  expect(slidingAnomalies(during(hours, steady, spike), 72, 95)).toEqual(hours);
});

test("frequent spikes are a habit", () => {
  expect(shareFlagged((source) => during([5, 14, 31, 42, 58, 71], flat(source), (value) => value + 100))).toBe(0);
});

test("a collapse in a bursty series does not hide the next", () => {
  const bursty = ({ normal }: Noise) => generate(72, () => 100 * Math.exp(0.2 * normal()));
  expect(shareFlagged((source) => during([30, 31, 32, 71], bursty(source), zero))).toBeGreaterThanOrEqual(0.9);
});

test.each([1, 0.001])("a count near 5 that jumps to 30 is caught, in units of %d", (unit) => {
  const jump = ({ poisson }: Noise) => generate(72, (hour) => unit * (hour === 71 ? 30 : poisson(5)));
  expect(shareFlagged(jump)).toBeGreaterThanOrEqual(0.9);
});

test("surges do not take the band of a positive series as far below zero as they take it up", () => {
  const { normal } = noise();
  const bursty = generate(72, () => 100 * Math.exp(0.5 * normal()));
  const { lowerMargin, upperMargin } = last(bursty, 95);
  expect(lowerMargin).toBeLessThan(upperMargin / 2);
});

test.each(Object.entries(MODES))(
  "ten like spikes in a long, calm series are all found in %s mode",
  (_, anomaliesOf) => {
    const { normal } = noise();
    const hours = [150, 263, 401, 517, 660, 771, 905, 1033, 1180, 1291];
    const values = generate(1400, (hour) => 100 + normal() + (hours.includes(hour) ? 15 : 0));
    expect(anomaliesOf(values)).toEqual(hours);
  },
);
