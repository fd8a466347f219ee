import { beforeAll, describe, expect, it } from "vitest";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { listIncidents } from "../../shared/incidents/list-incidents.js";
import { addMarkers } from "../../shared/series/coverage.js";
import { toCards } from "../../web/incidents/cards.js";
import { memoryBefore } from "../../web/monitor/ranges.js";
import { countIncidents } from "../../web/preview/count-incidents.js";
import { rejudge } from "../../web/preview/rejudge.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../rig/pipeline.js";

const HOURS = 200;
const WINDOW = 30;
const at = (hour: number) => START + hour * HOUR;

const METRICS = [
  { name: "posts", aggregate: "count" },
  { name: "held back", aggregate: "count", minCount: 250 },
  { name: "likes", aggregate: "avg", field: "favorite", minCount: 3 },
  { name: "falls", aggregate: "sum", field: "favorite", direction: "down" },
];

/** Spikes, one across a short outage and one across a long one, thin hours, and a silence longer than the window. */
function eventsIn(hour: number): number {
  if ([40, 41, 60, 63, 80, 95, 165].includes(hour)) return hour === 41 ? 300 : 200;
  if (hour >= 120 && hour < 165) return 0;
  return hour % 17 === 0 ? 2 : 12 + ((hour * 7) % 5);
}

async function judged(sensitivity: number, source: object = { type: "events" }) {
  const monitors = [{ id: "m", source, window: WINDOW, sensitivity, metrics: METRICS }];
  const pipeline = createPipeline({ monitors, now: at(HOURS) + 5 * MINUTE });
  const events = Array.from({ length: HOURS }, (_, hour) =>
    Array.from({ length: eventsIn(hour) }, () => ({ timestamp: iso(at(hour)), favorite: 5 + ((hour * 3) % 4) })),
  );
  await pipeline.send(events.flat());
  await addMarkers(
    pipeline.services.storage,
    pipeline.monitor,
    pipeline.monitor.pollMs === undefined
      ? [
          { from: at(61), to: at(63), covers: ["outage"] },
          { from: at(81), to: at(95), covers: ["outage"] },
        ]
      : [
          { from: at(0), to: at(25), covers: ["read", "lateLikes"] },
          { from: at(25), to: at(HOURS), covers: ["read", "likes"] },
        ],
  );
  await detectIncidents(pipeline.services);
  return pipeline;
}

/** What the slider would show from `from` on, from the points that the page loads. */
async function preview(pipeline: Awaited<ReturnType<typeof judged>>, from: number, sensitivity: number) {
  const { monitor } = pipeline;
  const series = monitor.metrics.map(async (metric) => {
    const points = await pipeline.points(metric.name, { from: memoryBefore(monitor, from)[0] });
    return [...rejudge(points, metric, { ...monitor, sensitivity })].filter(({ timestamp }) => timestamp >= iso(from));
  });
  return (await Promise.all(series)).flat();
}

async function stored(pipeline: Awaited<ReturnType<typeof judged>>, from: number) {
  const { services, monitor } = pipeline;
  const points = await Promise.all(monitor.metrics.map(({ name }) => pipeline.points(name, { from })));
  return { points: points.flat(), incidents: await listIncidents(services, [monitor], { from, limit: 1000 }) };
}

describe.each([
  ["pushed events with outages", { type: "events" }],
  ["a source whose backfilled likes are no baseline", { type: "x", query: "#Azure" }],
])("re-judging %s", (_, source) => {
  let own: Awaited<ReturnType<typeof judged>>;
  beforeAll(async () => void (own = await judged(95, source)));

  it.each([0, 41, 70, 160])("reproduces the stored verdicts and incidents from hour %i", async (hour) => {
    const { points, incidents } = await stored(own, at(hour));
    const again = await preview(own, at(hour), 95);
    expect(again).toEqual(points);
    expect(incidents.length).toBeGreaterThan(0);
    expect(countIncidents(again, own.monitor)).toBe(toCards(incidents).length);
  });

  it("shows what a monitor with the other sensitivity stores", async () => {
    const other = await judged(40, source);
    const { points, incidents } = await stored(other, START);
    const again = await preview(own, START, 40);
    expect(again).toEqual(points);
    expect(again).not.toEqual((await stored(own, START)).points);
    expect(countIncidents(again, own.monitor)).toBe(toCards(incidents).length);
  });
});

describe("re-judging the newest point", () => {
  function lastOf(fields: object, sensitivity: number) {
    const { monitor } = createPipeline({ monitors: [{ id: "m", source: { type: "events" }, metrics: METRICS }] });
    const points: any[] = Array.from({ length: 60 }, (_, hour) => {
      const value = 100 + ((hour * 7) % 5);
      return { timestamp: iso(at(hour)), value, count: value, status: "normal", isAnomaly: false, expectedValue: 102 };
    });
    Object.assign(points.at(-1), fields);
    return [...rejudge(points, monitor.metrics[0]!, { ...monitor, sensitivity })].at(-1)!;
  }

  it("keeps an early warning only while it is beyond the new band", () => {
    const early = { value: 150, status: "open", isAnomaly: true, partial: true };
    expect(lastOf(early, 99)).toMatchObject({ status: "open", isAnomaly: true, partial: true });
    expect(lastOf(early, 0)).toMatchObject({ status: "open", isAnomaly: null, partial: undefined });
  });

  it("makes no anomaly of an estimate that the app let pass", () => {
    expect(lastOf({ value: 9000 }, 95).isAnomaly).toBe(true);
    expect(lastOf({ value: 9000, sampleSize: 30 }, 95).isAnomaly).toBe(false);
  });
});

it("loads enough before a view for the memory, within what one answer holds", () => {
  const hoursBefore = (memory: number) => (START - memoryBefore({ stepMs: HOUR, window: 72, memory }, START)[0]) / HOUR;
  expect([0, 672, 8640].map(hoursBefore)).toEqual([144, 1344, 10_080]);
});
