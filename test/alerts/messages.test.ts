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
});
