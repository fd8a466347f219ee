import { expect, it } from "vitest";
import { eventsRoute } from "../../shared/http/events-route.js";
import { createPipeline, HOUR, iso, START } from "../rig/pipeline.js";
import { callRoute, environment } from "./call-route.js";

const metrics = [
  { name: "posts", aggregate: "count" },
  { name: "likes", aggregate: "sum", field: "favorite" },
];

function setUp() {
  const monitors = ["first", "second"].map((id) => ({ id, source: { type: "events" }, metrics }));
  const pipeline = createPipeline({ monitors, environment });
  return { ...pipeline, post: (body: unknown) => callRoute(eventsRoute, pipeline.services, { body }) };
}

it.each([
  ["one event", { timestamp: iso(START), favorite: 3 }, 1, [1, 3]],
  ["an array", [{ favorite: 1 }, { favorite: "2" }, { favorite: 4, monitor: "second" }], 3, [2, 3]],
  ["plain text", "[Breaking] Azure is back", 1, [1, 0]],
  ["a byte-order mark", '\uFEFF{"favorite":5}', 1, [1, 5]],
  ["ids too long for a number", '[{"id":1234567890123456789},{"id":1234567890123456788}]', 2, [2, 0]],
  ["an empty array", [], 0, []],
])("takes %s", async (_name, body, accepted, values) => {
  const { post, aggregate, points } = setUp();
  expect(await post(body)).toMatchObject({ status: 202, body: { accepted } });
  await aggregate();
  expect((await points()).map(({ value }) => value)).toEqual(values);
});

it("packs a large request into small messages, and a large event into one of its own", async () => {
  const { post, messages, aggregate, points } = setUp();
  await post(Array.from({ length: 3000 }, (_, index) => ({ note: "é".repeat(index === 1500 ? 100_000 : 100) })));
  expect(messages).toHaveLength(21);
  expect(messages.map(({ body }) => body.length).filter((bytes) => bytes > 32_000)).toEqual([200_013]);
  await aggregate();
  expect(await points("posts")).toMatchObject([{ value: 3000 }]);
});

it.each([
  ["an empty body", "", 400, /empty/],
  ["broken JSON", '{"favorite":', 400, /not valid JSON/],
  ["bytes that are no text", Buffer.from([0xff, 0xfe, 0x7b]), 400, /not UTF-8/],
  ["one wrong event among several", [{}, { favorite: "many" }], 400, /Event \[1\]: favorite is "many"/],
  ["an unknown monitor", { monitor: "third" }, 400, /monitors are first, second/],
  ["a time far ahead", { timestamp: iso(START + 25 * HOUR) }, 400, /future/],
  ["the reserved field", { spikewatch: { weight: 1000 } }, 400, /reserved/],
  ["deep nesting", `{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}`, 400, /nested too deeply/],
  ["one event that no hub takes", { text: "x".repeat(250_000) }, 413, /250,?000 bytes/],
  ["a body over the limit", " ".repeat(1_000_001), 413, /1,000,000 bytes/],
])("refuses %s, and publishes nothing", async (_name, body, status, message) => {
  const { post, messages } = setUp();
  expect(await post(body)).toMatchObject({ status, body: { message: expect.stringMatching(message) } });
  expect(messages).toEqual([]);
});

it("does not accept what the hub did not take", async () => {
  const { post, services } = setUp();
  services.hubs.events.publish = () => Promise.reject(new Error("The hub is down."));
  expect((await post({})).status).toBe(503);
});
