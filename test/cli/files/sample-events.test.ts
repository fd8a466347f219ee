import { expect, test } from "vitest";
import { openTable } from "../../../cli/files/open-table.js";
import { readEvents } from "../../../cli/files/read-events.js";
import { exported } from "../detect/run-detect.js";
import { scratchFiles } from "./scratch-files.js";

const save = scratchFiles();

async function read(path: string, wanted: object) {
  const notes: string[] = [];
  const options = { fields: [], onNote: (note: string) => notes.push(note), ...wanted };
  const events = [];
  for await (const batch of readEvents(await openTable(path, options), options)) events.push(...batch);
  return { events, notes: notes.join("\n") };
}

test.each([
  ["x-stream.jsonl", 46],
  ["x-archive-tweets.js.txt", 46],
  ["mastodon-outbox.json", 0],
])("the posts of %s", async (name, likes) => {
  const { events } = await read(exported(name), { fields: ["favorite"] });
  expect(new Set(events.map(({ id }) => id)).size).toBe(24);
  expect(events.reduce((sum, { favorite = 0 }) => sum + Number(favorite), 0)).toBe(likes);
  expect(events[0]).toMatchObject({ timestamp: "2025-01-06T00:00:00.000Z", text: "The new build works well" });
});

test("the posts of a page of X's API, however many users come with them", async () => {
  const users = Array.from({ length: 30 }, (_, id) => ({ id, created_at: "2019-01-01T00:00:00Z" }));
  const data = ["1", "2"].map((id) => ({ id, created_at: "2025-01-06T00:00:00Z", text: "A good day" }));
  const { events, notes } = await read(save(JSON.stringify({ includes: { users }, data })), {});
  expect([events.map(({ id }) => id), notes]).toEqual([["1", "2"], expect.stringContaining('"includes.users"')]);
});

test.each(["iothub-blob.json", "iothub-blob-base64.json"])("the readings of %s", async (name) => {
  const { events } = await read(exported(name), { fields: ["temperature"], groupBy: "deviceId" });
  expect(events.map(({ deviceId }) => deviceId)).toEqual(Array(20).fill(["dev-0", "dev-1"]).flat());
  expect(events[36]).toEqual({ timestamp: "2025-01-06T00:18:05.123Z", deviceId: "dev-0", temperature: 60 });
});

test("what is said of a whole list can group its rows, but is not their id", async () => {
  const list = (id: string) => ({ id, points: Array.from({ length: 12 }, (_, i) => [1736121600 + i, 5]) });
  const { events } = await read(save(JSON.stringify([list("a"), list("b")])), { fields: ["load"], groupBy: "Id" });
  expect(events.at(-1)).toEqual({ timestamp: "2025-01-06T00:00:11.000Z", load: 5, Id: "b" });
});

test("paths, and the fields that a where names, reach the event", async () => {
  const timestamp = "2025-01-06T00:00:00.000Z";
  const row = {
    timestamp,
    cpu: { load: 0.5 },
    http: { status: "teapot", took: "1.5 s" },
    host: { name: "007" },
    text: "Hi",
  };
  const filterFields = ["http.status", "http.took", "language", "region"];
  const { events, notes } = await read(save(JSON.stringify([row])), {
    fields: ["cpu.load"],
    groupBy: "host.name",
    filterFields,
  });
  expect(events).toEqual([
    { timestamp, text: "Hi", "cpu.load": 0.5, "http.status": "teapot", "http.took": 1.5, "host.name": "007" },
  ]);
  expect(notes).toContain("No column holds region.");
});
