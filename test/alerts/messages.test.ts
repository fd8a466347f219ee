import { describe, expect, it } from "vitest";
import { createAlert } from "../../shared/alerts/alert.js";
import { beginIncident } from "../../shared/incidents/tracking/incident-update.js";
import { summariseAnomaly } from "../../shared/incidents/wording.js";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { toPoint } from "../../shared/verdicts/verdict-rows.js";
import { heat, hour } from "../rig/watch.js";

const monitorWith = (keys: object = {}) =>
  parseMonitors({ monitors: [{ id: "m", source: { type: "events" }, metrics: [heat], ...keys }] })[0]!;

function alertFor(groups: string[], monitor = monitorWith(), terms: string[] = []) {
  const metric = monitor.metrics[0]!;
  const incidents = groups.map((group) => {
    const peak = toPoint({ monitor, metric, group }, hour(14), { value: 9, count: 1 }, "anomaly", {
      expectedValue: 2,
      upperMargin: 1,
      lowerMargin: 1,
      isAnomaly: true,
      severity: 0.9,
    });
    const { incident } = beginIncident(
      monitor,
      { kind: "anomaly", metric: metric.name, group, history: false },
      hour(14),
    );
    return { ...incident, peak, summary: summariseAnomaly(monitor, peak, { ...incident.reasons, terms }) };
  });
  const publicUrl = "https://example.test";
  return createAlert(monitor, { id: "1", event: "incident.opened", incidents, now: hour(15), publicUrl });
}

describe("messages", () => {
  it("link to the incident on the dashboard", () => {
    const alert = alertFor(["a b&c=d#+"]);
    const [page, query] = alert.url!.split("?");
    expect(page).toBe("https://example.test/#/monitors/m");
    expect(query).toContain("group=a%20b%26c%3Dd%23%2B&");
    expect(Object.fromEntries(new URLSearchParams(query))).toMatchObject({
      metric: "heat",
      incident: alert.incidentIds[0],
      from: "2024-03-02T14:00:00.000Z",
      to: "2024-03-05T03:00:00.000Z",
    });
  });

  it.each([
    [{ name: "likes", aggregate: "avg", field: "favorite" }, "m: likes 9 at 14:00 UTC, expected 0 to 5.5."],
    [{ name: "posts", aggregate: "count" }, "m: 9 posts at 14:00 UTC, expected 0 to 5."],
    [heat, "m: heat 9 at 14:00 UTC, expected -1.5 to 5.5."],
  ])("expect only what %j can be", (config, summary) => {
    const monitor = monitorWith({ metrics: [config] });
    const series = { monitor, metric: monitor.metrics[0]!, group: "" };
    const peak = toPoint(series, hour(14), { value: 9, count: 9 }, "anomaly", {
      expectedValue: 2,
      upperMargin: 3.5,
      lowerMargin: 3.5,
      isAnomaly: true,
      severity: 0.5,
    });
    expect(summariseAnomaly(monitor, peak, { metrics: [], terms: [], posts: [] })).toBe(summary);
  });

  const posts = { name: "posts", aggregate: "count" };
  const cold = { name: "cold", aggregate: "min", field: "heat" };
  const [during, later] = [{ now: hour(14) + 1 }, { now: hour(15) }];
  it.each([
    [
      { metrics: [posts] },
      { partial: true },
      during,
      "at least 279 posts so far this hour, expected 80 to 140 for all of it.",
    ],
    [
      { metrics: [cold], granularity: "minutely", customInterval: 15 },
      { partial: true, value: 7 },
      during,
      "cold at most 7 so far in this span of 15 minutes, expected 80 to 140 for all of it.",
    ],
    [
      { metrics: [posts] },
      { partial: true },
      later,
      "at least 279 posts in an incomplete bucket at 14:00 UTC, expected 80 to 140 for all of it.",
    ],
    [{}, { reason: "stuck", value: 100 }, {}, "heat stuck at 100 at 14:00 UTC, though it normally varies."],
    [{}, { sampleSize: 23 }, {}, "heat 279 at 14:00 UTC, expected 80 to 140. Estimated from a sample of 23 posts."],
    [
      { metrics: [posts] },
      {},
      { sampleSize: 23 },
      "279 posts at 14:00 UTC, expected 80 to 140. The count is exact; the rest is from a sample of 23 posts.",
    ],
  ] as const)("say what kind of value it is, for %j %j %j", (keys, fields, circumstances, words) => {
    const monitor = monitorWith(keys);
    const series = { monitor, metric: monitor.metrics[0]!, group: "" };
    const verdict = { expectedValue: 110, upperMargin: 30, lowerMargin: 30, isAnomaly: true, severity: 0.8 };
    const peak = { ...toPoint(series, hour(14), { value: 279, count: 279 }, "anomaly", verdict), ...fields };
    expect(summariseAnomaly(monitor, peak, { metrics: [], terms: [], posts: [] }, circumstances)).toBe(`m: ${words}`);
  });

  it("do not call a mix of endings resolved", () => {
    const endings = [
      { resolution: "recovered", ending: "Back." },
      { resolution: "no-data", ending: "Gone." },
    ] as const;
    const incidents = alertFor(["a", "b"])
      .incidents.sort((a, b) => a.group!.localeCompare(b.group!))
      .map((incident, at) => ({ ...incident, ...endings[at]!, severity: 1 - at }));
    expect(createAlert(monitorWith(), { id: "2", event: "incident.resolved", incidents, now: hour(20) })).toMatchObject(
      {
        resolution: null,
        title: "Ended: m: 2 incidents in 2 groups",
        lines: ["m, a, heat: Back.", "m, b, heat: Gone."],
      },
    );
  });
});
