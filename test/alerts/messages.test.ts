import { describe, expect, it } from "vitest";
import { createAlert } from "../../shared/alerts/alert.js";
import { checkDestinations, chooseDestinations } from "../../shared/alerts/destinations/choose-destinations.js";
import { powerBiRow } from "../../shared/alerts/destinations/power-bi.js";
import { renderAlert } from "../../shared/alerts/destinations/render-alert.js";
import { beginIncident } from "../../shared/incidents/tracking/incident-update.js";
import { summariseAnomaly } from "../../shared/incidents/wording.js";
import { parseMonitors } from "../../shared/monitors/load-monitors.js";
import { readSettings } from "../../shared/monitors/settings.js";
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
  const hostile = "<!channel> & [x](https://example.test) {{DATE(2020)}}\n\u202e\ud800+#";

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

  it("keep other people's text as text in Slack", () => {
    const text = renderAlert("slack", alertFor([hostile]));
    expect(text).toContain("&lt;!channel&gt; &amp; [x]");
    expect(text).not.toMatch(/<!|\u202e/);
    expect(text.match(/"type":"mrkdwn","text":"[^"]*"/g)).toEqual([
      expect.stringMatching(/"<https:\/\/example\.test\/[^<>|\s]*\|Open the chart>"$/),
    ]);
  });

  it("keep other people's text as text in Teams", () => {
    const text = renderAlert("teams", alertFor([hostile]));
    const [{ contentType, content }] = JSON.parse(text).attachments;
    expect(contentType).toBe("application/vnd.microsoft.card.adaptive");
    expect(content.body.every(({ type }: any) => type === "RichTextBlock")).toBe(true);
    expect(content.body[1].inlines[0].text).toContain("[x](https://example.test) { {DATE");
  });

  it.each(["&", "😀"])("stay within the services' limits with the longest names made of %s", (character) => {
    const long = (length: number) => character.repeat(length / character.length);
    const monitor = monitorWith({ title: long(200), metrics: [{ ...heat, name: long(100) }] });
    const groups = Array.from({ length: 50 }, (_, index) => `${long(2040)}${index}`);
    const alert = alertFor(groups, monitor, Array(5).fill(long(100)));
    expect(alert.lines.at(-1)).toBe("And 45 more.");
    expect(Buffer.byteLength(renderAlert("teams", alert))).toBeLessThan(28_000);
    for (const block of JSON.parse(renderAlert("slack", alert)).blocks) {
      for (const { text } of block.elements ?? [block.text]) expect(text.length).toBeLessThanOrEqual(3000);
    }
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

  it("label simulated data everywhere", () => {
    const monitor = monitorWith({ source: { type: "demo" } });
    const alert = alertFor(["a"], monitor);
    for (const type of ["slack", "teams", "webhook"] as const)
      expect(renderAlert(type, alert)).toContain("[Simulated]");
    expect(powerBiRow(monitor, alert.incidents[0]!.peak!)).toContain('"m (simulated)"');
  });
});

describe("destinations", () => {
  const settings = readSettings({ TEAMS_WEBHOOK_URL: "https://example.test/a", OPS: "example.test/t0ken" }, ".");

  it("are those with a default setting, unless the monitor lists its own", () => {
    expect(chooseDestinations(settings, monitorWith()).map(({ type }) => type)).toEqual(["teams"]);
    expect(chooseDestinations(settings, monitorWith({ alerts: [] }))).toEqual([]);
  });

  it("are checked without quoting a secret", () => {
    const alerts = [{ type: "teams" }, { type: "slack" }, { type: "webhook", urlSetting: "OPS" }];
    expect(checkDestinations(settings, [monitorWith({ alerts })])).toEqual([
      expect.stringContaining("m cannot send to slack. The setting SLACK_WEBHOOK_URL is not set"),
      "m cannot send to webhook. The setting OPS must be a URL that starts with https://.",
    ]);
  });

  it.each([
    [[{ type: "slack", urlSetting: "https://example.test/t0ken" }], /urlSetting is 26 characters.*name an app setting/],
    [[{ type: "slack" }, { type: "slack", urlSetting: "SLACK_WEBHOOK_URL" }], /alerts\[1\].*already listed/],
    [[{ type: "email" }], /alerts\[0\].type is "email", but it must be one of "slack"/],
  ])("refuse %j", (alerts, message) => {
    expect(() => monitorWith({ alerts })).toThrow(message);
  });
});
