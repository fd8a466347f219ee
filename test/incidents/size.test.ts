import fc from "fast-check";
import { expect, it } from "vitest";
import { denseName } from "../rig/names.js";
import { iso, START } from "../rig/pipeline.js";
import { withVerdicts } from "./stored-verdicts.js";

const run = (length: number, value: number) => Array.from({ length }, (_, index): [number, number] => [index, value]);

it("reads as many verdicts for an incident of 1,000 buckets as for one of 50, with late events too", async () => {
  async function rowsRead(length: number) {
    const { judge, update, services, incidents } = withVerdicts();
    await judge([[0, 9], ...run(length, 5).slice(1)]);
    await update();
    let rows = 0;
    const { list } = services.storage.verdicts;
    services.storage.verdicts.list = (...call) => list(...call).then((found) => ((rows += found.length), found));
    await judge([
      [length - 3, 0],
      [length, 5],
    ]);
    await update();
    expect(await incidents()).toMatchObject([{ start: iso(START), state: "open", peak: { value: 9 } }]);
    return rows;
  }
  expect(await rowsRead(1000)).toBe(await rowsRead(50));
});

it("arrives, edit by edit, at the incidents that one look at the final verdicts gives", async () => {
  const value = fc.constantFrom(0, 0, 2, 3, 4, 9);
  const edits = fc.array(fc.tuple(fc.integer({ min: 0, max: 70 }), value), { minLength: 10, maxLength: 14 });
  const start = fc.array(fc.option(fc.constantFrom(0, 2, 2, 3)), { minLength: 40, maxLength: 60 });
  const property = fc.asyncProperty(start, edits, async (values, later) => {
    const first = values.flatMap((each, index): [number, number][] => (each === null ? [] : [[index, each]]));
    const [stepwise, atOnce] = [withVerdicts(), withVerdicts()];
    for (const step of [first, ...later.map((edit) => [edit])]) await stepwise.judge(step).then(stepwise.update);
    await atOnce.judge([...new Map([...first, ...later])]).then(atOnce.update);
    const [found, expected] = [await stepwise.incidents(), await atOnce.incidents()];
    expect(found).toEqual(expected.map((incident) => ({ ...incident, id: expect.any(String) })));
    expect(new Set(found.map(({ id }) => id)).size).toBe(found.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

it("stores due alerts that outgrow one row", async () => {
  const { judge, update, incidents } = withVerdicts({ groupBy: "device" });
  // As large as the longest name together with the longest ids of three posts.
  await judge(
    [[0, 5]],
    Array.from({ length: 100 }, (_, at) => denseName(at, 4000)),
  );
  await update();
  expect(await incidents()).toHaveLength(100);
});
