import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { PATIENCE, readPoints, runCommand, scratchFolder, startDev } from "../rig/dev.js";
import { HOUR, iso, START } from "../rig/pipeline.js";
import { exported } from "./detect/run-detect.js";

const cwd = scratchFolder();
afterAll(() => rmSync(cwd, { recursive: true }));

/** Forty hours with 10 posts each, but none in hour 5 and 300 in hour 30; newest first, and without ids. */
const countIn = (hour: number) => (hour === 5 ? 0 : hour === 30 ? 300 : 10);
const rows = Array.from({ length: 40 }, (_, hour) =>
  Array(countIn(hour)).fill(`${iso(START + hour * HOUR)},${hour % 2},Azure is great`),
);
writeFileSync(join(cwd, "posts.csv"), ["created_at,likes,text", ...rows.flat().reverse()].join("\n"));

const replay = (...args: string[]) => runCommand(["replay", ...args], { cwd });

it("prints a table, with progress on standard error, and leaves nothing behind", async () => {
  const { code, stdout, stderr } = await replay("posts.csv");
  expect([code, readdirSync(cwd)]).toEqual([0, ["posts.csv"]]);
  expect(stderr).toContain("Sent 680 events");
  expect(stdout).toMatch(/^time \(UTC\) +likes +posts +sentiment +verdict\n/);
  expect(stdout).toMatch(/2024-03-05 06:00 +0 +300 +0\.\d+ +▲ posts, expected/);
});

it("gives exact hours, and the same again into the same data", async () => {
  const first = await replay("posts.csv", "--data", "kept", "--format", "json");
  const points = JSON.parse(first.stdout);
  expect(points.filter(({ metric }: any) => metric === "posts").map(({ value }: any) => value)).toEqual(
    rows.map((_, hour) => countIn(hour)),
  );
  expect(points.filter(({ metric }: any) => metric === "likes")[5]).toMatchObject({ value: null, status: "empty" });
  expect(points.filter(({ status }: any) => ["open", "incomplete"].includes(status))).toEqual([]);
  expect((await replay("posts.csv", "--data", "kept", "--format", "json")).stdout).toBe(first.stdout);
});

it("routes JSON Lines by monitor, and tells of events that were not counted", async () => {
  const monitors = [
    { id: "posts", source: { type: "events" }, metrics: [{ name: "n", aggregate: "count" }] },
    {
      id: "devices",
      source: { type: "events" },
      groupBy: "deviceId",
      metrics: [{ name: "t", aggregate: "max", field: "temperature" }],
    },
  ];
  const timestamp = iso(START);
  const events = [
    { timestamp },
    { timestamp, monitor: "devices", deviceId: "=lab", temperature: 21 },
    { timestamp, monitor: "devices" },
  ];
  writeFileSync(join(cwd, "two.json"), JSON.stringify({ monitors }));
  writeFileSync(join(cwd, "two.jsonl"), events.map((event) => JSON.stringify(event)).join("\n"));
  const { stdout, stderr } = await replay("two.jsonl", "--config", "two.json", "--format", "csv");
  expect(stdout.trim().split(/\r?\n/).slice(1)).toEqual([
    `posts,n,,${timestamp},1,,,,,,warming-up,1`,
    `devices,t,'=lab,${timestamp},21,,,,,,warming-up,1`,
  ]);
  expect(stderr).toContain("Not counted: deviceId is missing");
});

it("sends to another app's hub with --remote", async () => {
  const config = {
    monitors: [{ id: "azure", source: { type: "events" }, metrics: [{ name: "posts", aggregate: "count" }] }],
  };
  const dev = await startDev({ config });
  try {
    const { code } = await runCommand(["replay", "posts.csv", "--remote"], {
      cwd,
      environment: { EVENT_HUB_CONNECTION: dev.hub },
    });
    expect(code).toBe(0);
    await expect
      .poll(async () => (await readPoints(dev, "azure"))[30], PATIENCE)
      .toMatchObject({ value: 300, status: "anomaly" });
  } finally {
    await dev.stop();
  }
});

it("takes a file with no column for the groups as one group", async () => {
  const monitor = { id: "devices", source: { type: "events" }, groupBy: "deviceId", granularity: "minutely" };
  const metrics = [{ name: "t", aggregate: "max", field: "temperature" }];
  writeFileSync(join(cwd, "devices.json"), JSON.stringify({ monitors: [{ ...monitor, metrics }] }));
  writeFileSync(
    join(cwd, "attic.txt"),
    '"date","Temperature"\n"1","2024-03-04 00:00:00",21\n"2","2024-03-04 00:00:59",23\n',
  );
  const { stdout, stderr } = await replay("attic.txt", "--config", "devices.json", "--format", "json");
  expect(JSON.parse(stdout)).toMatchObject([{ group: "attic", timestamp: iso(START), value: 23, count: 2 }]);
  expect(stderr).toContain('All rows go to one group, "attic".');
});

it("names an unknown monitor", async () => {
  expect(await replay("posts.csv", "--monitor", "nope")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("the monitors are azure"),
  });
});

it("gives no verdict to an hour that the file only begins", async () => {
  const [file, config] = [exported("partial-last-hour-events.csv"), exported("count.monitors.json")];
  const { stdout, stderr } = await replay(file, "--config", config, "--format", "json");
  const points = JSON.parse(stdout);
  expect(points.at(-1)).toMatchObject({ timestamp: "2025-01-06T23:00:00.000Z", isAnomaly: null, status: "incomplete" });
  expect([points[0].status, points.at(-2).status]).toEqual(["warming-up", "normal"]);
  expect(stderr).toContain("The last bucket has no verdict");
});
