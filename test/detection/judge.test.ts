import fc from "fast-check";
import { expect, test } from "vitest";
import { canRestore, createJudge, defaultMemory } from "../../shared/detection/judge.js";
import { fromBytes } from "../../shared/detection/state.js";
import { daily, fold, generate, HOUR_MS, MODES, MONITOR, noise, START } from "./series.js";

const RUNS = { seed: 20_261_220, numRuns: 40 };

/** Hours with gaps, spikes, freezes, a period of their own, and shifts that settle and come back. */
const eventful = fc.nat(1e6).map((seed) => {
  const { uniform, normal } = noise(seed);
  let [shift, frozen, value] = [0, 0, 0];
  return generate(260, (hour) => {
    if (uniform() < 0.03) shift = shift ? 0 : 120 * normal();
    if (uniform() < 0.01) frozen = 12;
    const fresh = 80 + (seed % 2 ? 30 * daily(hour) : 9 * (hour % 7)) + 3 * normal() + shift;
    if (frozen-- <= 0) value = Math.max(0, Math.round(fresh + (uniform() < 0.03 ? 200 : 0)));
    return uniform() < 0.05 ? NaN : value;
  }).map((each) => (Number.isNaN(each) ? null : each));
});

const options = fc
  .record({
    window: fc.constantFrom(15, 72),
    memory: fc.constantFrom(0, 100, 672),
    settleAfter: fc.constantFrom(1, 10, 72),
    sensitivity: fc.constantFrom(80, 95, 99),
    maxAnomalyRatio: fc.constantFrom(0.02, 0.25),
    isCount: fc.boolean(),
  })
  .map((changes) => ({ ...MONITOR, ...changes }));

test("a judge that is saved and restored carries on exactly as one that is not", () => {
  fc.assert(
    fc.property(eventful, options, (values, settings) => {
      const steady = createJudge(settings);
      let restored = createJudge(settings);
      values.forEach((value, hour) => {
        if (hour % 7 === 3) restored = createJudge(settings, restored.save());
        const bucket = [START + hour * HOUR_MS, value, 1 + (hour % 5)] as const;
        const [actual, expected] = [restored, steady].map((judge) => JSON.stringify(judge.next(...bucket)));
        if (actual !== expected) expect(actual).toBe(expected);
      });
      expect(Buffer.compare(restored.save(), steady.save())).toBe(0);
    }),
    RUNS,
  );
});

test("a value above the expected band is an anomaly, and asking changes no verdict", () => {
  fc.assert(
    fc.property(eventful, options, (values, settings) => {
      const judge = createJudge(settings);
      const verdicts = values.map((value, hour) => {
        const band = judge.expect(START + hour * HOUR_MS);
        const verdict = judge.next(START + hour * HOUR_MS, value);
        if (band && value! > band.expectedValue + band.upperMargin) expect(verdict?.isAnomaly).toBe(true);
        return verdict;
      });
      expect(JSON.stringify(verdicts)).toBe(JSON.stringify(fold(values, settings)));
    }),
    RUNS,
  );
});

test("a lower sensitivity adds no anomaly, no unit changes one, and no band reaches below zero", () => {
  fc.assert(
    fc.property(eventful, options, (values, settings) => {
      const anomalies = MODES.last(values, settings);
      const calmer = fold(values, { ...settings, sensitivity: settings.sensitivity - 4 });
      expect(calmer.filter((verdict, hour) => verdict?.isAnomaly && !anomalies.includes(hour))).toEqual([]);
      expect(calmer.filter((verdict) => verdict && verdict.lowerMargin > verdict.expectedValue)).toEqual([]);
      const scaled = values.map((value) => value && value / 7000);
      if (!settings.isCount) expect(MODES.last(scaled, settings)).toEqual(anomalies);
    }),
    RUNS,
  );
});

function savedAfter(length: number, settings = MONITOR) {
  const { normal } = noise();
  const judge = createJudge(settings);
  for (let hour = 0; hour < length; hour++) judge.next(START + hour * HOUR_MS, 100 + normal());
  return judge.save();
}

test("the state stays small however long the series", () => {
  expect(savedAfter(7000, { ...MONITOR, memory: 2016 }).length).toBeLessThan(25_000);
});

test("other bytes, or other options, are refused", () => {
  const saved = savedAfter(20);
  expect(canRestore(saved, { ...MONITOR, sensitivity: 99 })).toBe(true);
  expect(canRestore(saved, { ...MONITOR, memory: 400 })).toBe(false);
  for (const bytes of [new Uint8Array(), saved.subarray(0, -1), saved.with(4, 99), Buffer.from("{}")]) {
    expect(canRestore(bytes, MONITOR)).toBe(false);
  }
  expect(() => createJudge({ ...MONITOR, window: 15 }, saved)).toThrow(/other options/);
});

test("the state's layout changes only with its version", () => {
  const state = fromBytes(savedAfter(0))!;
  expect([state[0][0], state.map((run) => run.length).join(" ")]).toMatchInlineSnapshot(`
    [
      3,
      "5 3 4 7 1 1 0 6 8 0 8 7 7 8 7 7 4 5 3 1 1 5 3 1 1 5 2 0 7 4 0 0 0",
    ]
  `);
});

test("the twelfth value is the first to be judged, at the start and after a gap longer than the memory", () => {
  const values = [...generate(30, () => 5), ...new Array<null>(700).fill(null), ...generate(13, () => 900)];
  const judged = fold(values).flatMap((verdict, hour) => (verdict && !verdict.isAnomaly ? hour : []));
  expect([judged[0], judged.slice(-3)]).toEqual([11, [29, 741, 742]]);
});

test("the default memory is four weeks, between 400 and 2,016 buckets", () => {
  expect([60_000, HOUR_MS, 24 * HOUR_MS].map(defaultMemory)).toEqual([2016, 672, 400]);
});

test("a steady thermometer's band hardly moves from one minute to the next", () => {
  const { normal } = noise();
  const verdicts = fold(
    generate(600, () => Math.round(210 + 2 * normal()) / 10),
    { stepMs: 60_000, window: 15 },
  );
  const widths = verdicts.slice(60).map((verdict) => verdict!.upperMargin + verdict!.lowerMargin);
  expect(Math.max(...widths.slice(1).map((width, at) => Math.abs(Math.log(width / widths[at]))))).toBeLessThan(0.3);
});

test("an average of few events gets a wider band", () => {
  const verdictOf = (count: number) => {
    const { normal } = noise();
    const judge = createJudge(MONITOR);
    for (let hour = 0; hour < 200; hour++) judge.next(hour * HOUR_MS, 50 + normal(), 100);
    return judge.next(200 * HOUR_MS, 65, count)!;
  };
  expect([4, 100, 400].map((count) => verdictOf(count).isAnomaly)).toEqual([false, true, true]);
  expect(verdictOf(4).upperMargin / verdictOf(100).upperMargin).toBeCloseTo(5, 1);
});

test("minChange is the least deviation that matters", () => {
  const isAnomaly = (value: number) => fold([...generate(30, () => 20), value], { minChange: 3 }).at(-1)!.isAnomaly;
  expect([22.9, 23, 17.1, 17].map(isAnomaly)).toEqual([false, true, false, true]);
});

test("a count's band is narrower at night than at noon", () => {
  const { poisson } = noise();
  const verdicts = fold(
    generate(181, (hour) => poisson(20 + 8 * daily(hour))),
    { isCount: true },
  );
  const atHour = (hour: number) =>
    generate(4, (day) => verdicts[96 + 24 * day + hour]!.upperMargin).reduce((a, b) => a + b);
  expect(atHour(0)).toBeLessThan(0.9 * atHour(12));
});

test("once the window has its share of anomalies, a new one must outdo them", () => {
  const { normal } = noise();
  const values = generate(330, () => 100 + normal())
    .with(300, 140)
    .with(310, 120)
    .with(320, 190);
  expect([0.25, 0.02].map((maxAnomalyRatio) => MODES.last(values, { maxAnomalyRatio }))).toEqual([
    [300, 310, 320],
    [300, 320],
  ]);
});
