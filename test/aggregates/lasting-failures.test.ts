import { describe, expect, it } from "vitest";
import { aggregateBatch } from "../../shared/aggregates/aggregate-batch.js";
import { readTotalsRows } from "../../shared/aggregates/aggregate-rows.js";
import { retryDeadLetter } from "../../shared/aggregates/retry-dead-letter.js";
import { NewerFormatError } from "../../shared/storage/entity.js";
import { mapTables, type Change, type Storage } from "../../shared/storage/table.js";
import { memoryStorage } from "../rig/memory-storage.js";
import { createPipeline, HOUR, START } from "../rig/pipeline.js";
import { at, lettersOf, measured, reasonsOf, type Pipeline } from "./rig.js";

const metrics = [
  { name: "n", aggregate: "count" },
  { name: "sum", aggregate: "sum", field: "x" },
];
const monitor = { id: "m", source: { type: "events" }, metrics };
const timestamp = at(0);
const failure = (statusCode: number, code = "InvalidInput") => Object.assign(new Error(code), { statusCode, code });

/** Storage whose writes go past `guard`, which can throw, or say false for a lost race. */
function guarded(guard: (table: keyof Storage, changes: readonly Change[]) => boolean | void, more = {}) {
  const inner = memoryStorage();
  const storage = mapTables((name) => ({
    ...inner[name],
    write: async (partition, changes) => guard(name, changes) !== false && inner[name].write(partition, changes),
  }));
  return createPipeline({ monitors: [{ ...monitor, ...more }], storage, now: START + 9 * HOUR });
}

const holdsPoison = (changes: readonly Change[]) =>
  changes.some((change) => {
    if (!("body" in change) || !change.key.startsWith("bucket_")) return false;
    const [groups] = readTotalsRows([{ ...change, etag: "" }]).values();
    return [...groups!.values()].some(({ tallies }) => tallies.x?.max === 666);
  });

const redeliver = ({ services, messages }: Pipeline) =>
  aggregateBatch(services, { hub: "events", partition: "0", messages });
const events = (length: number, isPoison: (n: number) => boolean = () => false) =>
  Array.from({ length }, (_, n) => ({ timestamp, id: n % 3 === 0 ? `e${n}` : undefined, x: isPoison(n) ? 666 : 1 }));

describe("a failure that no retry can mend", () => {
  it.each([400, 413])("costs only the events at fault, also within one message (%i)", async (status) => {
    const pipeline = guarded((_table, changes) => {
      if (holdsPoison(changes)) throw failure(status);
    });
    const record = await pipeline.send([events(100, (n) => [0, 41, 42, 98].includes(n)), { timestamp: at(1), x: 1 }]);
    expect(record).toMatchObject({ events: 101, deadLetters: 4, duplicates: 0 });
    await redeliver(pipeline);
    expect(await measured(pipeline)).toMatchObject({ n: { value: 96 }, sum: { value: 96 } });
    expect((await measured(pipeline, 1)).n!.value).toBe(1);
    expect((await lettersOf(pipeline)).map(({ body, reason }) => [JSON.parse(String(body)).x, reason])).toEqual(
      Array(4).fill([666, `it could not be counted: storage answered HTTP ${status}, InvalidInput`]),
    );
  });

  it("loses no event when storage goes down at any write of the narrowing", async () => {
    for (let downAt = 0, writes = Infinity; downAt < writes; downAt++) {
      writes = 0;
      const pipeline = guarded((_table, changes) => {
        if (writes++ === downAt) throw failure(403);
        if (holdsPoison(changes)) throw failure(400);
      });
      await pipeline.send([events(8, (n) => n === 1 || n === 5)]).catch(() => redeliver(pipeline));
      expect([(await measured(pipeline)).n!.value, (await lettersOf(pipeline)).length]).toEqual([6, 2]);
    }
  });

  it("gives up on a bucket that takes nothing in few attempts, and spares what it has counted", async () => {
    let [broken, attempts] = [false, 0];
    const pipeline = guarded((table, changes) => {
      if (broken && table === "aggregates" && changes[0]!.key.includes("T000000")) throw (attempts++, failure(400));
    });
    await pipeline.send([events(300)]);
    broken = true;
    await pipeline.services.hubs.events.publish([events(900).slice(300), { timestamp: at(1) }], "");
    expect(await redeliver(pipeline)).toMatchObject({ events: 901, duplicates: 300, deadLetters: 600 });
    expect(attempts).toBeLessThan(100);
    expect([(await measured(pipeline)).n!.value, (await measured(pipeline, 1)).n!.value]).toEqual([300, 1]);
  });

  it("can be a bug in scoring", async () => {
    const pipeline = guarded(() => {}, { metrics: [{ name: "mood", aggregate: "avg", field: "sentiment" }] });
    pipeline.services.scoreTexts = async (texts) =>
      texts.map(({ text }) => ({ language: "en", sentiment: text === "bug" ? (undefined as any).score : 1 }));
    await pipeline.send(["a", "bug", "b"].map((text) => ({ timestamp, text })));
    expect((await measured(pipeline)).mood).toEqual({ value: 1, count: 2 });
    expect(await reasonsOf(pipeline)).toEqual([expect.stringContaining("Cannot read properties of undefined")]);
  });

  it("can be a damaged row", async () => {
    const pipeline = guarded(() => {});
    await pipeline.send([{ timestamp }]);
    const damaged = Buffer.from("no deflate");
    await pipeline.services.storage.aggregates.write("m~60m~0", [
      { key: "bucket_20240304T000000.000Z", body: damaged, bulk: damaged },
    ]);
    expect(await pipeline.send([{ timestamp }, { timestamp: at(5) }])).toMatchObject({ deadLetters: 1 });
    expect((await measured(pipeline, 5)).n!.value).toBe(1);
    const [letter] = await lettersOf(pipeline);
    expect(await retryDeadLetter(pipeline.services, pipeline.services.hubs.events, letter!)).toContain(
      "could not be counted",
    );
  });

  it.each([
    ["groups", 1],
    ["coverage", 1],
    ["collection", 0],
    ["events_0", 0],
  ])("does not block when it is the row %s", async (row, deadLetters) => {
    const pipeline = guarded(
      (_table, changes) => {
        if (changes[0]!.key === row) throw failure(400);
      },
      { groupBy: "g" },
    );
    const marker = { spikewatch: { marker: { from: 0, to: 1, covers: ["read"] } } };
    expect(await pipeline.send([{ timestamp, g: "a" }, marker])).toMatchObject({ deadLetters });
    expect(pipeline.lines.join()).toContain("InvalidInput");
  });

  it("stores dead letters in smaller transactions if they are refused together", async () => {
    const pipeline = guarded((table, changes) => {
      if (table === "deadLetters" && changes.length > 2) throw failure(413);
    });
    await pipeline.send([Array(9).fill({ x: "many" })]);
    expect(await lettersOf(pipeline)).toHaveLength(9);
  });
});

describe("a failure that a retry can outlast", () => {
  const marker = { spikewatch: { marker: { from: 0, to: 1, covers: ["read"] } } };
  const faults: [string, Error | false][] = [
    ["an outage", failure(503)],
    ["no answer", new TypeError("fetch failed")],
    ["a missing role", failure(403)],
    ["a malformed key", failure(400, "InvalidAuthenticationInfo")],
    ["a newer format", new NewerFormatError(99)],
    ["lost races", false],
  ];

  it.each(faults)("is thrown and makes no dead letter: %s", async (_name, fault) => {
    for (const row of ["bucket_", "groups", "collection", "coverage", "events_0"]) {
      let failing = true;
      const pipeline = guarded(
        (_table, changes) => {
          if (!failing || !changes[0]!.key.startsWith(row)) return true;
          if (fault) throw fault;
          return false;
        },
        { groupBy: "g" },
      );
      await expect(pipeline.send([{ timestamp, g: "a" }, { timestamp, g: "a" }, marker])).rejects.toThrow(
        fault ? fault.message : "kept changing",
      );
      failing = false;
      await redeliver(pipeline);
      expect([(await measured(pipeline, 0, "a")).n!.value, await reasonsOf(pipeline)]).toEqual([2, []]);
    }
  });

  it("keeps events uncounted until it is noted what they are counted with", async () => {
    const pipeline = guarded((_table, changes) => changes[0]!.key !== "collection");
    await expect(pipeline.send([{ timestamp }])).rejects.toThrow("kept changing");
    expect((await measured(pipeline)).n!.value).toBe(0);
  });

  it("is storage that refuses everything", async () => {
    const pipeline = guarded(() => {
      throw failure(400);
    });
    await expect(pipeline.send([events(50)])).rejects.toThrow("InvalidInput");
  });
});

describe("retrying a dead letter", () => {
  async function retryAll(pipeline: Pipeline) {
    const reasons = [];
    for (const letter of await lettersOf(pipeline))
      reasons.push(await retryDeadLetter(pipeline.services, pipeline.services.hubs.events, letter));
    expect(await pipeline.aggregate()).toMatchObject({ deadLetters: 0 });
    return reasons;
  }

  it("leaves it while its group has no place, and counts as many as there are places", async () => {
    const storage = memoryStorage();
    const withLimit = (maxGroups: number) =>
      createPipeline({ monitors: [{ ...monitor, groupBy: "g", maxGroups }], storage });
    await withLimit(1).send(["a", "b", "c"].map((g) => ({ g })));
    expect(await retryAll(withLimit(1))).toEqual(Array(2).fill(expect.stringContaining("raise maxGroups")));
    const raised = withLimit(2);
    expect(await retryAll(raised)).toEqual([undefined, expect.stringContaining("limit of 2 groups")]);
    expect([(await measured(raised, 0, "b")).n!.value, (await lettersOf(raised)).length]).toEqual([1, 1]);
  });

  it("leaves one that is too old, or whose number is too large", async () => {
    const pipeline = createPipeline({ monitors: [monitor], environment: { SPIKEWATCH_RETENTION_DAYS: "30" } });
    await pipeline.send([{ timestamp: "2020-01-01" }, Buffer.from('[{"x":1},{"x":-1e999}]')]);
    expect(await retryAll(pipeline)).toEqual([
      expect.stringContaining("older than"),
      expect.stringContaining('x is "-1e999"'),
    ]);
  });
});
