import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { startAzurite, type Azurite } from "../../cli/local/azurite.js";
import { createTableClient } from "../../shared/storage/azure-table.js";
import { checkFormat } from "../../shared/storage/check-format.js";
import { updateDocument } from "../../shared/storage/documents.js";
import { ROW_BYTES } from "../../shared/storage/limits.js";
import { openStorage } from "../../shared/storage/open-storage.js";
import { readRows, removeRange, writeRows } from "../../shared/storage/rows.js";
import { withPrefix, type Storage } from "../../shared/storage/table.js";
import { withRetries } from "../../shared/storage/with-retries.js";
import { memoryStorage } from "../rig/memory-storage.js";

let azurite: Azurite;
beforeAll(async () => void (azurite = await startAzurite()));
afterAll(() => azurite.stop());

const body = Buffer.from("body");

describe.each([
  ["Azurite", () => openStorage({ connectionString: azurite.connectionString })],
  ["the storage in memory that other tests use", memoryStorage],
])("%s", (_name, open: () => Storage) => {
  it("keeps a full row whole, and leaves its bulk out of a listing", async () => {
    const { state } = open();
    const large = { key: "a", body: randomBytes(100_000), bulk: randomBytes(ROW_BYTES - 100_000) };
    await state.write("large", [large, { key: "b", body }]);
    const row = (await state.read("large", "a"))!;
    expect([row.body.equals(large.body), row.bulk!.equals(large.bulk)]).toEqual([true, true]);
    const [listed] = await state.list("large", withPrefix(""));
    expect([listed!.body.equals(large.body), listed!.bulk, listed!.etag]).toEqual([true, undefined, row.etag]);
    await expect(state.write("large", [{ key: "c", body: randomBytes(ROW_BYTES + 1) }])).rejects.toThrow(
      "larger than Table Storage allows",
    );
  });

  it.each([0, 1])("writes nothing when a condition fails, beside %i other rows", async (others) => {
    const { state } = open();
    const partition = `conditions${others}`;
    const beside = Array(others).fill({ key: "other", body });
    expect(await state.write(partition, [{ key: "a", body, etag: null }])).toBe(true);
    const { etag } = (await state.read(partition, "a"))!;
    expect(await state.write(partition, [{ key: "a", body, etag }])).toBe(true);
    for (const change of [
      { key: "a", body, etag },
      { key: "a", body, etag: null },
      { key: "gone", body, etag },
      { key: "gone", remove: true },
    ]) {
      expect(await state.write(partition, [...beside, change])).toBe(false);
    }
    expect(await state.read(partition, "other")).toBeUndefined();
  });

  it("lists, reads and removes across pages", async () => {
    const { state } = open();
    const keys = Array.from({ length: 1100 }, (_, n) => `k${String(n).padStart(4, "0")}`);
    await writeRows(
      state,
      "many",
      keys.map((key) => ({ key, body })),
    );
    expect((await state.list("many", withPrefix("k"))).map(({ key }) => key)).toEqual(keys);
    expect(await state.list("many", { from: "k0005", to: "k9", limit: 1003 })).toHaveLength(1003);
    const rows = await readRows(
      state,
      "many",
      [1, 3, 900].map((ordinal) => ({ key: keys[ordinal]!, ordinal })),
    );
    expect([...rows.keys()]).toEqual(["k0001", "k0002", "k0003", "k0900"]);
    expect(await removeRange(state, "many", { from: "k", to: "k0600" })).toBe(600);
    expect((await state.list("many", withPrefix("k")))[0]!.key).toBe("k0600");
  });

  it("loses none of several updates at once", async () => {
    const place = { table: open().state, partition: "race", key: "set", initial: [] as number[] };
    await Promise.all([1, 2, 3, 4, 5].map((n) => updateDocument(place, (set) => [...new Set([...set, n])])));
    expect((await updateDocument(place, (set) => set)).sort()).toEqual([1, 2, 3, 4, 5]);
  });
});

it("creates a deleted table again", async () => {
  const connection = { connectionString: azurite.connectionString };
  const { alerts } = withRetries(openStorage(connection), { storageCalls: 0, storageRetries: 0 }, async () => {});
  const client = await createTableClient(connection, "spikewatchAlerts");
  await alerts.write("p", [{ key: "a", body }]);
  for (const keys of [["b"], ["c", "d"]]) {
    await client.deleteTable();
    await alerts.write(
      "p",
      keys.map((key) => ({ key, body, etag: null })),
    );
    expect((await alerts.list("p", withPrefix(""))).map(({ key }) => key)).toEqual(keys);
  }
});

it("refuses data of a newer format clearly", async () => {
  const connection = { connectionString: azurite.connectionString };
  await checkFormat(openStorage(connection));
  const client = await createTableClient(connection, "spikewatchState");
  await client.updateEntity({ partitionKey: "~app", rowKey: "format", format: 3 }, "Merge");
  await expect(checkFormat(openStorage(connection))).rejects.toThrow(
    "format version 3, but this release reads up to 2. Upgrade",
  );
});
