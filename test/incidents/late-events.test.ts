import fc from "fast-check";
import { expect, it } from "vitest";
import { HOUR, iso } from "../rig/pipeline.js";
import { FIRST, watch } from "../rig/watch.js";

const step = fc.record({
  value: fc.constantFrom(20, 20, 100, 1e4, null),
  /** Corrects the hour this many back, instead of letting one pass. */
  back: fc.option(fc.integer({ min: 1, max: 5 }), { freq: 2 }),
  runs: fc.integer({ min: 0, max: 2 }),
});

it("keeps incidents equal to the runs of anomalous points, each opened and ended by turns, whatever arrives late", async () => {
  const property = fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 16 }), async (steps) => {
    const { pass, send, reading, tick, live, points, incidents, receiver } = await watch({ monitor: { window: 40 } });
    let next = FIRST;
    for (const { value, back, runs } of steps) {
      if (back === null) await pass(value).then(() => next++);
      else await send([reading(Math.max(FIRST - 1, next - back), value ?? 20)]);
      await Promise.all(Array.from({ length: runs }, tick));
    }
    // Only a rise counts, so this is normal whatever came before, and ends the last run.
    await live(0);

    const expected: { start: string; end: string }[] = [];
    let going = false;
    for (const { timestamp, isAnomaly } of (await points()).filter((point) => point.isAnomaly !== null)) {
      if (isAnomaly && !going) expected.unshift({ start: timestamp, end: "" });
      if (isAnomaly) expected[0]!.end = iso(Date.parse(timestamp) + HOUR);
      going = isAnomaly!;
    }
    const found = await incidents();
    expect(found).toMatchObject(expected.map((run) => ({ ...run, history: false })));
    const messages = receiver.taken.map(({ json }) => json);
    for (const id of new Set([...found.map((incident) => incident.id), ...messages.flatMap((m) => m.incidentIds)])) {
      const events = messages.filter(({ incidentIds }) => incidentIds.includes(id)).map(({ event }) => event);
      expect(events.join().replaceAll("incident.", "")).toMatch(/^(opened,resolved,?)+$/);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 6 });
}, 60_000);
