import { isDeepStrictEqual } from "node:util";
import { listIncidents } from "../../shared/incidents/list-incidents.js";
import { createJudge } from "../../shared/detection/judge.js";
import { listDeadLetters } from "../../shared/events/dead-letters.js";
import type { Metric, Monitor } from "../../shared/monitors/monitor.js";
import { eventsBehind, judgeOptions } from "../../shared/series/judge-options.js";
import type { Point } from "../../shared/series/point.js";
import { readSeries } from "../../shared/verdicts/read-series.js";
import { HOUR, iso } from "../rig/pipeline.js";
import { bucketOf } from "../../shared/series/buckets.js";
import { groupInto } from "../../shared/series/group-into.js";
import { checkMessages, checkOutages, checkSeries } from "./check-incidents.js";
import { plainRequests, type RequestEvent } from "./metrics.js";
import type { Scenario, SentEvent } from "./scenario.js";
import type { World } from "./world.js";

function plainMeasurement(events: SentEvent[], { aggregate, field }: Metric) {
  if (aggregate === "count") return { value: events.length, count: events.length };
  const values = events.map((event) => event[field!] as number).filter((value) => value !== undefined);
  const [sum, count] = [values.reduce((total, value) => total + value, 0), values.length];
  const byAggregate: Record<string, number> = {
    sum,
    avg: sum / count,
    min: Math.min(...values),
    max: Math.max(...values),
  };
  return { value: count === 0 && aggregate !== "sum" ? null : byAggregate[aggregate]!, count };
}

/** The points that a program with all the events in one array, and no faults, would give: one fold over each series. */
function plainPoints(events: SentEvent[], monitor: Monitor, firstRead: number, end: number) {
  const own = events.filter((event) => event.monitor === monitor.id);
  return [...groupInto(own, (event) => event.deviceId ?? (event as RequestEvent).host?.name ?? null)].flatMap(
    ([group, ofGroup]) => {
      const byBucket = groupInto(ofGroup, ({ timestamp }) => bucketOf(Date.parse(timestamp), HOUR));
      const start = Math.min(firstRead, ...byBucket.keys());
      const buckets = Array.from({ length: (end - start) / HOUR }, (_, index) => start + index * HOUR);
      const at = (bucket: number) => (byBucket.get(bucket) ?? []) as RequestEvent[];
      return monitor.metrics.flatMap((metric) => {
        const judge = createJudge(judgeOptions(monitor, metric));
        return buckets.map((bucket) => {
          const { value, count } =
            monitor.id === "requests"
              ? plainRequests(metric.name, at(bucket), at(bucket - HOUR))
              : plainMeasurement(at(bucket), metric);
          const verdict = value === null ? undefined : judge.next(bucket, value, eventsBehind({ count }, metric));
          const status = value === null ? "empty" : !verdict ? "warming-up" : verdict.isAnomaly ? "anomaly" : "normal";
          const { expectedValue = null, settled } = verdict ?? {};
          return { group, metric: metric.name, timestamp: iso(bucket), value, status, expectedValue, settled };
        });
      });
    },
  );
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
    const points = await readSeries(services, monitor, { from: 0, to: scenario.end });
    const stored = new Map(points.map((point) => [nameOf(point), point]));
    // A source reads further back than the first post.
    const firstRead = monitor.pollMs ? Date.parse(points[0]!.timestamp) : Infinity;
    const plain = plainPoints(events, monitor, firstRead, scenario.end);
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

  violations.push(
    ...checkMessages(incidents, world.deliveries),
    ...checkOutages(scenario, incidents, world.deliveries),
  );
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
