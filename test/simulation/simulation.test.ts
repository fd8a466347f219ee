import { describe, expect, it } from "vitest";
import { REPLY_FAULTS } from "./faults.js";
import { crashAtEachWrite, simulate } from "./simulate.js";

const seeds = (count: number, first = 1) => Array.from({ length: count }, (_, index) => first + index);

describe("under mixed faults", () => {
  const met = new Set<string>();

  it.each(seeds(12))("keeps every promise with seed %i", async (seed) => {
    const result = await simulate({ seed });
    expect(result.violations).toEqual([]);
    expect(result.deliveries).toBeGreaterThan(0);
    Object.keys(result.met).forEach((name) => met.add(name));
  });

  it("has met every kind of fault in those seeds", () => {
    expect([...met]).toEqual(
      expect.arrayContaining([
        ...REPLY_FAULTS,
        "whole batch redelivered",
        "overlapping redelivery",
        "two instances on one partition",
        "crash before a write",
        "crash after a write",
        "hub re-created",
        "timer at 59:59.996",
        "timer fires twice",
        "no timer for a day",
        "source fails between pages",
        "destination down",
      ]),
    );
  });
});

it.each(seeds(1, 101))("keeps every promise on Azurite behind a faulty proxy with seed %i", async (seed) => {
  const { violations, met } = await simulate({ seed, hours: 4, onAzurite: true });
  expect(violations).toEqual([]);
  expect(met["lost reply"]).toBeGreaterThan(0);
});

it("survives a crash at every seventh storage write of a run, before and after it by turns", async () => {
  const { crashes, violations } = await crashAtEachWrite(
    ({ write, when }) => write % 14 === (when === "before" ? 0 : 7),
  );
  expect(violations).toEqual([]);
  expect(crashes).toBeGreaterThan(25);
});

it("fails when the de-duplication is switched off", async () => {
  const { violations } = await simulate({ seed: 1, deduplication: false });
  expect(violations).toContainEqual(expect.stringMatching(/^inexact: posts null count/));
});
