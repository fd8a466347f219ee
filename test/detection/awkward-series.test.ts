import { expect, test } from "vitest";
import { MINUTE_MS } from "../../shared/detection/durations.js";
import { daily, generate, MODES, noise, span } from "./series.js";

const after = (first: number, rows: number[]) => rows.filter((row) => row >= first);

test("a nightly job that varies does not hide a small spike at noon", () => {
  const { normal, uniform } = noise();
  const job = (hour: number) => (hour % 24 === 2 ? 400 + 200 * uniform() : 0);
  const values = generate(340, (hour) => (hour === 300 ? 50 : 20 + 2 * normal() + job(hour)));
  expect(after(120, MODES.last(values))).toEqual([300]);
});

test("a steady series of minutes shows a leak before its first day is over", () => {
  const { normal } = noise();
  const values = generate(380, (minute) => 500 + 3 * normal() + 1.5 * Math.max(0, minute - 300));
  expect(MODES.last(values, { stepMs: MINUTE_MS, memory: 2016 })).toEqual(expect.arrayContaining(span(340, 40)));
});

test("a shop that closes for the weekend is not stuck", () => {
  const { poisson } = noise();
  const isOpen = (hour: number) => hour % 168 < 120 && hour % 24 >= 8 && hour % 24 <= 18;
  const values = generate(700, (hour) => (isOpen(hour) ? poisson(80) : 0));
  expect(after(400, MODES.last(values))).toEqual([]);
});

test("a trend that carried on through a long gap is no anomaly", () => {
  const { normal } = noise();
  const values = generate(320, (at) => (at >= 200 && at < 260 ? null : 100 + 2 * at + normal()));
  expect(MODES.last(values, { stepMs: MINUTE_MS })).toEqual([]);
});

test("a fall to a quarter is held through a quiet night", () => {
  const { normal } = noise();
  const usual = (hour: number) => 125 + 100 * daily(hour + 18) + 5 * normal();
  const values = generate(400, (hour) => usual(hour) / (hour >= 300 && hour < 330 ? 4 : 1));
  expect(MODES.last(values)).toEqual(span(300, 30));
});

test("a surge that ends at closing time is not held by the night's noise", () => {
  const { normal } = noise();
  const usual = (hour: number) => (hour % 24 >= 8 && hour % 24 <= 18 ? 1000 : 10) + 3 * normal();
  const values = generate(400, (hour) => (hour === 306 ? 1100 : hour > 306 && hour < 310 ? 14 : usual(hour)));
  expect(after(200, MODES.last(values))).toEqual([306]);
});
