import { isDeepStrictEqual } from "node:util";
import { listIncidents } from "../../shared/incidents/list-incidents.js";
import { judgeWindow } from "../../shared/detection/judge-window.js";
import { listDeadLetters } from "../../shared/events/dead-letters.js";
import type { Metric, Monitor } from "../../shared/monitors/monitor.js";
import type { Point } from "../../shared/series/point.js";
import { readSeries } from "../../shared/verdicts/read-series.js";
import { HOUR, iso, START } from "../rig/pipeline.js";
import { groupInto } from "../../shared/series/group-into.js";
import { checkMessages, checkSeries } from "./check-incidents.js";
import { WINDOW, type Scenario, type SentEvent } from "./scenario.js";
import type { World } from "./world.js";

function plainValue(events: SentEvent[], { aggregate, field }: Metric): number | null {
  if (aggregate === "count") return events.length;
  const values = events.map((event) => event[field!] as number).filter((value) => value !== undefined);
  const sum = values.reduce((total, value) => total + value, 0);
  if (aggregate === "sum") return sum;
  return values.length === 0
    ? null
    : { avg: sum / values.length, min: Math.min(...values), max: Math.max(...values) }[aggregate];
}

/** The points that a program with all the events in one array, and no faults, would give. */
function plainPoints(events: SentEvent[], monitor: Monitor, end: number) {
  const buckets = Array.from({ length: (end - START) / HOUR + WINDOW }, (_, index) => START + (index - WINDOW) * HOUR);
  const own = events.filter((event) => event.monitor === monitor.id);
  return [...new Set(own.map(({ deviceId }) => deviceId ?? null))].flatMap((group) => {
    const inBuckets = buckets.map((bucket) =>
      own.filter(
        ({ deviceId = null, timestamp }) => deviceId === group && timestamp.startsWith(iso(bucket).slice(0, 13)),
      ),
    );
    return monitor.metrics.flatMap((metric) => {
      const values = inBuckets.map((inBucket) => plainValue(inBucket, metric));
      return values.map((value, index) => {
        const window = values.slice(Math.max(0, index + 1 - WINDOW), index + 1);
        const options = { ...monitor, isCount: metric.aggregate === "count" };
        const verdict =
          value !== null && window.filter((each) => each !== null).length >= 12
            ? judgeWindow(window, options)
            : undefined;
        const status = value === null ? "empty" : !verdict ? "warming-up" : verdict.isAnomaly ? "anomaly" : "normal";
        return {
          group,
          metric: metric.name,
          timestamp: iso(buckets[index]!),
          value,
          status,
          expectedValue: verdict?.expectedValue ?? null,
        };
      });
    });
  });
}

const nameOf = ({ group, metric, timestamp }: Pick<Point, "group" | "metric" | "timestamp">) =>
  `${group} ${metric} ${timestamp}`;

/** Everything in which the outcome differs from what was promised. */
export async function findViolations(world: World, scenario: Scenario): Promise<string[]> {
  const services = world.startInstance();
  const violations: string[] = [];
  const sent = scenario.sendings.flatMap(({ body }) => (Buffer.isBuffer(body) ? [] : body));
  const pushed = [...new Map(sent.map((event, index) => [event.id ?? index, event])).values()];
  const events = [...pushed, ...scenario.xPosts.map(({ time }) => ({ monitor: "x", timestamp: iso(time) }))];
  const incidents = await listIncidents(services, services.monitors, { limit: 100_000 });
  const covering = (monitor: string, group: string | null, time: string) =>
    incidents.filter(
      (each) => each.monitor === monitor && each.group === group && each.start <= time && time < (each.end ?? "9"),
    );

  for (const monitor of services.monitors) {
    const points = await readSeries(services, monitor, { from: START - WINDOW * HOUR, to: scenario.end });
    const stored = new Map(points.map((point) => [nameOf(point), point]));
    const plain = plainPoints(events, monitor, scenario.end);
    for (const expected of plain) {
      const point = stored.get(nameOf(expected));
      const name = `${monitor.id} ${nameOf(expected)}`;
      if (point?.value !== expected.value)
        violations.push(`inexact: ${name} is ${point?.value}, not ${expected.value}`);
      else if (!isDeepStrictEqual([point.status, point.expectedValue], [expected.status, expected.expectedValue])) {
        violations.push(
          `misjudged: ${name} is ${point.status} around ${point.expectedValue}, not ${expected.status} around ${expected.expectedValue}`,
        );
      }
    }
    for (const [name, series] of groupInto(plain, ({ group, metric }) => `${monitor.id} ${group} ${metric}`)) {
      const own = incidents.filter((each) => `${each.monitor} ${each.group} ${each.metric}` === name);
      violations.push(...checkSeries(name, monitor, series, own));
    }
  }

  violations.push(...checkMessages(incidents, world.deliveries));
  for (const { monitor, group, bucket } of scenario.planted) {
    if (!covering(monitor, group, iso(bucket)).some(({ history }) => !history))
      violations.push(`not alerted: ${monitor} at ${iso(bucket)}`);
  }

  let letters = 0;
  for await (const letter of listDeadLetters(services.storage)) letters += letter.reason ? 1 : 0;
  const unreadable = scenario.sendings.filter(({ body }) => Buffer.isBuffer(body)).length;
  if (letters !== unreadable) violations.push(`${letters} dead letters for ${unreadable} unreadable events`);
  return violations;
}
