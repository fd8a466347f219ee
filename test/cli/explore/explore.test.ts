import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { proposeMonitor } from "../../../cli/explore/propose-monitor.js";
import { openTable } from "../../../cli/files/open-table.js";
import { monitorsSchema } from "../../../shared/monitors/monitors-schema.js";
import { PATIENCE, scratchFolder, spawnCommand } from "../../rig/dev.js";
import { exported } from "../detect/run-detect.js";
import { csv, HOUR, iso, rows, START, valueAt } from "../detect/series.js";
import { scratchFiles } from "../files/scratch-files.js";

const save = scratchFiles();

async function propose(path: string, wishes = {}) {
  const options = { onNote() {}, ...wishes };
  const monitor = await proposeMonitor(await openTable(path, options), options);
  expect(monitorsSchema.safeParse({ monitors: [monitor] }).error).toBeUndefined();
  const bucket = `${monitor.customInterval ?? 1} ${monitor.granularity}`;
  return { ...monitor, bucket, names: monitor.metrics.map(({ aggregate, name }) => `${aggregate} ${name}`).join(", ") };
}

test.each([
  ["x-stream.jsonl", "1 hourly", undefined, "count posts, avg likes, avg sentiment"],
  ["mastodon-outbox.json", "1 daily", undefined, "count posts, avg sentiment"],
  ["iothub-blob-base64.json", "1 minutely", "deviceId", "avg temperature, avg humidity"],
  ["home-assistant-two-entities.csv", "1 hourly", "entity_id", "avg state"],
  ["prometheus-range.json", "1 hourly", undefined, "avg value"],
  ["toa5.dat", "1 hourly", undefined, "avg BattV_Min, avg AirT_Avg, avg SoilT_Avg"],
  ["time-range-cells.csv", "1 hourly", undefined, "avg Usage"],
  ["counter-reset.csv", "1 hourly", undefined, "increase increase of value"],
  ["partial-last-hour-events.csv", "15 minutely", undefined, "count events"],
])("a monitor for %s", async (name, bucket, groupBy, names) => {
  expect(await propose(exported(name))).toMatchObject({ bucket, groupBy, names });
});

test.each([
  ["10 minutely", 100, 600_000],
  ["1 minutely", 2000, 1000],
  ["5 minutely", 7000, 60_000],
  ["7 daily", 30, 168 * HOUR],
])("readings get buckets of %s", async (bucket, count, stepMs) => {
  expect((await propose(save(csv(rows(count, -1, (i) => START + i * stepMs))))).bucket).toBe(bucket);
});

test("a second column that names series becomes metrics with a where", async () => {
  const lines = ["a", "b", "c"].flatMap((host, h) =>
    ["cpu", "mem"].flatMap((metric, m) =>
      rows(20).map((_, i) => `${iso(START + i * HOUR)},${host},${metric},${valueAt(i) + h + 9 * m}`),
    ),
  );
  expect(await propose(save(csv(lines, "time,host,metric,value"), "Über uns!.csv"))).toMatchObject({
    id: "Uber-uns",
    groupBy: "host",
    metrics: ["cpu", "mem"].map((metric) => ({ name: metric, field: "value", where: { metric } })),
  });
});

test("flags override the guess, and a file without times is refused", async () => {
  const wishes = {
    valueColumn: ["humidity"],
    groupBy: ["none"],
    timezone: "Europe/Paris",
    granularity: { ms: 2 * HOUR },
  };
  const proposal = await propose(exported("iothub-blob.json"), wishes);
  expect(proposal).toMatchObject({
    groupBy: undefined,
    timeZone: "Europe/Paris",
    bucket: "2 hourly",
    names: expect.stringMatching(/^avg humidity/),
  });
  await expect(propose(exported("ga4-nth-day.csv"))).rejects.toThrow("no column holds times");
});

test("explore serves a piped file on its own time range, and its end is no collapse", async () => {
  const cwd = scratchFolder();
  const environment = { SPIKEWATCH_API_KEY: "secret" };
  const { child, text, ended } = spawnCommand(["explore", "-", "--port", "0"], { cwd, environment });
  const minutes = [...Array(30 * 60).keys()].filter((i) => i % 4 === 0 || Math.floor(i / 60) === 20);
  child.stdin.end(
    csv(
      minutes.map((i) => iso(START + i * 60_000)),
      "created_at",
    ),
  );
  try {
    await expect.poll(() => text.stdout, PATIENCE).toContain("Dashboard: ");
    const [config = "", url] = text.stdout.trim().split("Dashboard: ");
    expect(JSON.parse(config).monitors).toMatchObject([{ id: "standard-input", granularity: "hourly" }]);
    const { headers } = await fetch(url!, { redirect: "manual" });
    expect(headers.get("location")).toContain(`/standard-input?from=${iso(START)}&to=${iso(START + 30 * HOUR)}`);
    const { incidents } = (await (await fetch(`${url}/api/incidents`)).json()) as any;
    expect(incidents).toMatchObject([{ start: iso(START + 20 * HOUR), history: true }]);
  } finally {
    child.kill();
    expect((await ended).code).toBe(0);
    rmSync(cwd, { recursive: true });
  }
});
