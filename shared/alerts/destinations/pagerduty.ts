// The Events API v2. One opening is one PagerDuty alert, so a summary of hundreds of incidents pages once.
import { linksOf, type Alert } from "../alert.js";
import type { Adapter } from "./adapter.js";
import { clip } from "./appearance.js";
import { findUrlProblem, postJson } from "./post-json.js";

const DEFAULT_URL = "https://events.pagerduty.com";
const SUMMARY_LENGTH = 1024;
const NAME_LENGTH = 255;

/** Where a service sets urgency by severity, `critical` and `error` are urgent. */
function severityOf({ event, incidents }: Alert): string {
  const { severity } = incidents[0]!;
  if (event === "test") return "info";
  return severity >= 0.75 ? "critical" : severity >= 0.5 ? "error" : "warning";
}

/** What a call, a text message or a notification says. It names the series once. */
function summaryOf({ title, lines }: Alert): string {
  const finding = lines[0]!.replace(/^.*?: /, (series) => (title.includes(series) ? "" : series));
  return clip(`${title} - ${finding}`, SUMMARY_LENGTH);
}

function trigger(alert: Alert): object {
  const { lines, details, incidents, incidentIds } = alert;
  const { kind, metric, group } = incidents[0]!;
  return {
    event_action: "trigger",
    dedup_key: alert.threads[0]!.key,
    client: "Spikewatch",
    client_url: alert.url ?? undefined,
    links: linksOf(alert).map(({ label, url }) => ({ href: url, text: label })),
    payload: {
      summary: summaryOf(alert),
      source: alert.monitor,
      severity: severityOf(alert),
      timestamp: alert.createdAt,
      class: kind,
      component: metric ? clip(metric, NAME_LENGTH) : undefined,
      group: group ? clip(group, NAME_LENGTH) : undefined,
      custom_details: {
        text: lines.join("\n"),
        details,
        incidentCount: incidentIds.length,
        incidentIds: incidents.map(({ id }) => id),
      },
    },
  };
}

const resolve = (key: string): object => ({ event_action: "resolve", dedup_key: key });

function eventsFor(alert: Alert): object[] {
  if (alert.event === "incident.opened") return [trigger(alert)];
  // Left open, a test would escalate.
  if (alert.event === "test") return [trigger(alert), resolve(alert.threads[0]!.key)];
  // An alert that is not cleared hears nothing: another trigger would page anew if someone had resolved it by hand.
  return alert.threads.filter(({ cleared }) => cleared).map(({ key }) => resolve(key));
}

/** People paste the host alone, or the whole address. */
function enqueueUrl(address: string): string {
  const url = new URL(address);
  if (/^\/*(v2\/*)?$/.test(url.pathname)) url.pathname = "/v2/enqueue";
  return url.href;
}

export const pagerDuty: Adapter = {
  // An integration key takes about 120 events a minute.
  pauseMs: 500,
  // PagerDuty drops a resolve for a key that is not open, and the late trigger would then stay open for good.
  needsOpening: true,
  render: eventsFor,
  findProblem: findUrlProblem,
  send(attempt) {
    const { keySetting, urlSetting } = attempt.settings;
    return postJson(attempt, {
      url: enqueueUrl(urlSetting!.value ?? DEFAULT_URL),
      body: JSON.stringify({ routing_key: keySetting!.value, ...(JSON.parse(attempt.body) as object) }),
      adviceFor400: `Check that ${keySetting!.name} holds the key of an Events API v2 integration.`,
    });
  },
  describeSent: () => "sent, and resolved at once. Look for it among the service's resolved incidents.",
};
