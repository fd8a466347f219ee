import fc from "fast-check";
import { expect, test } from "vitest";
import { detectChangePoints, detectEntire, detectLast, type DetectionRequest } from "../../shared/detection/index.js";
import { daily, generate, hourly, indexesOf, noise } from "./series.js";

const RUNS = { seed: 20_261_001, numRuns: 300 };

const lifelike = fc
  .record({
    seed: fc.nat(1e6),
    length: fc.oneof({ weight: 5, arbitrary: fc.integer({ min: 12, max: 100 }) }, fc.integer({ min: 100, max: 600 })),
    level: fc.constantFrom(0, 5, 100, -40),
    season: fc.constantFrom(0, 3, 50),
    slope: fc.constantFrom(0, 0, 0.5, -2),
    sigma: fc.constantFrom(0, 0.3, 5),
    spikes: fc.constantFrom(0, 0.02, 0.3),
    shift: fc.constantFrom(0, 0, 8, -100),
    isWhole: fc.boolean(),
  })
  .map(({ seed, length, level, season, slope, sigma, spikes, shift, isWhole }) => {
    const { uniform, normal } = noise(seed);
    const shiftAt = length - 30 * uniform();
    return generate(length, (hour) => {
      const spike = uniform() < (hour === length - 1 ? 0.5 : spikes) ? 40 * normal() : 0;
      const value =
        level + season * daily(hour) + slope * hour + sigma * normal() + spike + (hour > shiftAt ? shift : 0);
      return isWhole ? Math.max(0, Math.round(value)) : value;
    });
  });
const fewValues = fc.array(fc.constantFrom(0, 0, 0, 1, 2, 100), { minLength: 12, maxLength: 90, size: "max" });
const anyValues = fc.array(fc.double({ min: -1e100, max: 1e100, noNaN: true }), { minLength: 12, maxLength: 60 });

function requests(values: fc.Arbitrary<number[]>) {
  return fc
    .record({
      values,
      gaps: fc.array(fc.tuple(fc.nat(99), fc.constantFrom(1, 2, 24, 500)), { maxLength: 4 }),
      sensitivity: fc.oneof(fc.constantFrom(95, 99, 100), fc.integer({ min: 0, max: 99 })),
      maxAnomalyRatio: fc.constantFrom(0.01, 0.1, 0.25, 0.49),
      imputeMode: fc.constantFrom("auto", "auto", "previous", "linear", "fixed", "zero", "notFill"),
      period: fc.constantFrom(null, null, null, 0, 1, 2, 5),
    })
    .map(({ values, gaps, ...fields }) => {
      const before = (index: number) =>
        new Array<null>(gaps.find(([at]) => at === index && at > 0)?.[1] ?? 0).fill(null);
      return hourly(
        values.flatMap((value, index) => [...before(index), value]),
        { ...fields, imputeFixedValue: 3 },
      );
    });
}

const ordinaryRequests = requests(fc.oneof({ weight: 3, arbitrary: lifelike }, fewValues));
const allRequests = fc.oneof(ordinaryRequests, requests(anyValues));

/** The verdicts of both routes, as one list. */
function verdicts(request: DetectionRequest) {
  const entire = detectEntire(request);
  const points = request.series.map(({ value }, index) => ({
    value,
    expectedValue: entire.expectedValues[index],
    upperMargin: entire.upperMargins[index],
    lowerMargin: entire.lowerMargins[index],
    isAnomaly: entire.isAnomaly[index],
    isPositiveAnomaly: entire.isPositiveAnomaly[index],
    isNegativeAnomaly: entire.isNegativeAnomaly[index],
    severity: entire.severity[index],
  }));
  return [...points, { value: request.series.at(-1)!.value, ...detectLast(request) }];
}

const anomalies = (request: DetectionRequest) => indexesOf(verdicts(request).map((point) => point.isAnomaly));

test("every number is finite, and a point is an anomaly exactly when it is outside its band", () => {
  const isSound = (point: ReturnType<typeof verdicts>[number]) =>
    [point.expectedValue, point.upperMargin, point.lowerMargin].every(Number.isFinite) &&
    Math.min(point.upperMargin, point.lowerMargin) >= 0 &&
    point.isPositiveAnomaly === point.value > point.expectedValue + point.upperMargin &&
    point.isNegativeAnomaly === point.value < point.expectedValue - point.lowerMargin &&
    point.isAnomaly === (point.isPositiveAnomaly || point.isNegativeAnomaly) &&
    (point.isAnomaly ? point.severity > 0 && point.severity <= 1 : point.severity === 0);
  fc.assert(
    fc.property(
      allRequests,
      (request) => void expect(verdicts(request).filter((point) => !isSound(point))).toEqual([]),
    ),
    RUNS,
  );
});

test("every change point confidence is between 0 and 1", () => {
  fc.assert(
    fc.property(allRequests, (request) =>
      detectChangePoints(request).confidenceScores.every((score) => score >= 0 && score <= 1),
    ),
    RUNS,
  );
});

test("lower sensitivity never narrows a band or moves its centre", () => {
  fc.assert(
    fc.property(allRequests, fc.integer({ min: 1, max: 30 }), (request, drop) => {
      const lower = verdicts({ ...request, sensitivity: Math.max(0, request.sensitivity! - drop) });
      const narrowed = verdicts(request).filter(
        (point, index) =>
          lower[index].expectedValue !== point.expectedValue ||
          lower[index].upperMargin < point.upperMargin * (1 - 1e-12) ||
          lower[index].lowerMargin < point.lowerMargin * (1 - 1e-12) ||
          (lower[index].isAnomaly && !point.isAnomaly),
      );
      expect(narrowed).toEqual([]);
    }),
    RUNS,
  );
});

test("scaling changes no verdict", () => {
  fc.assert(
    fc.property(ordinaryRequests, fc.constantFrom(1e-200, 1e-9, 0.1, 1 / 3, 7, 1234.5678, 1e90), (request, factor) => {
      const series = request.series.map((point) => ({ ...point, value: point.value * factor }));
      const scaled = { ...request, series, imputeFixedValue: 3 * factor };
      expect(anomalies(scaled)).toEqual(anomalies(request));
      expect(detectChangePoints(scaled).isChangePoint).toEqual(detectChangePoints(request).isChangePoint);
    }),
    RUNS,
  );
});

test("maxAnomalyRatio caps the share of anomalies", () => {
  fc.assert(
    fc.property(
      allRequests,
      (request) =>
        indexesOf(detectEntire(request).isAnomaly).length <= request.maxAnomalyRatio! * request.series.length + 1e-9,
    ),
    RUNS,
  );
});

test("the last value does not move its own band, and its severity grows with its distance", () => {
  let returns = 0;
  fc.assert(
    fc.property(lifelike, (values) => {
      const judge = (value: number) => detectLast(hourly(values.with(-1, value)));
      const { expectedValue, upperMargin, lowerMargin } = judge(1e5);
      const band = { expectedValue, upperMargin, lowerMargin };
      const [zero, near, far] = [0, ...[2, 5].map((times) => expectedValue + times * (upperMargin || 1))].map(judge);
      // The one exception is a return to a former level, which is normal and has that level's band.
      if ([zero, near, far].some((verdict) => !verdict.isAnomaly && verdict.expectedValue !== expectedValue)) {
        returns++;
        return;
      }
      expect([zero, near, far]).toMatchObject([band, { ...band, isAnomaly: true }, { ...band, isAnomaly: true }]);
      if (upperMargin > 0) expect(far.severity).toBeGreaterThan(near.severity);
    }),
    RUNS,
  );
  expect(returns).toBeLessThan(0.05 * RUNS.numRuns);
});
