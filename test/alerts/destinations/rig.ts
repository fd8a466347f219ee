import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { createAlert, type Alert, type AlertParts } from "../../../shared/alerts/alert.js";
import { sendMessage } from "../../../shared/alerts/delivery/send-message.js";
import { chooseDestinations } from "../../../shared/alerts/destinations/choose-destinations.js";
import { renderAlert } from "../../../shared/alerts/destinations/render-alert.js";
import type { Incident, Resolution } from "../../../shared/incidents/incident.js";
import { beginIncident } from "../../../shared/incidents/tracking/incident-update.js";
import { summariseAnomaly } from "../../../shared/incidents/wording.js";
import type { DestinationType } from "../../../shared/monitors/alert-schema.js";
import { parseMonitors } from "../../../shared/monitors/load-monitors.js";
import { readSettings } from "../../../shared/monitors/settings.js";
import { toPoint } from "../../../shared/verdicts/verdict-rows.js";

const heat = { name: "heat", aggregate: "max", field: "heat" };
const hour = (index: number) => Date.UTC(2024, 2, 4, index);

export const monitorWith = (keys: object = {}) =>
  parseMonitors({ monitors: [{ id: "m", source: { type: "events" }, metrics: [heat], ...keys }] })[0]!;

interface Options extends Partial<AlertParts> {
  monitor?: ReturnType<typeof monitorWith>;
  terms?: string[];
  fields?: Partial<Incident>;
}

/** An alert with one incident for each group. */
export function alertFor(groups: string[], { monitor = monitorWith(), terms = [], fields, ...parts }: Options = {}) {
  const metric = monitor.metrics[0]!;
  const verdict = { expectedValue: 2, upperMargin: 1, lowerMargin: 1, isAnomaly: true, severity: 0.9 };
  const incidents = groups.map((group) => {
    const peak = toPoint({ monitor, metric, group }, hour(14), { value: 9, count: 1 }, "anomaly", verdict);
    const beginning = { kind: "anomaly", metric: metric.name, group, history: false } as const;
    const { incident } = beginIncident(monitor, beginning, hour(14));
    const summary = summariseAnomaly(monitor, peak, { ...incident.reasons, terms });
    return { ...incident, peak, severity: 0.9, summary, ...fields };
  });
  const publicUrl = "https://example.test";
  return createAlert(monitor, { id: "1", event: "incident.opened", incidents, now: hour(15), publicUrl, ...parts });
}

export function endingFor(groups: string[], resolution: Resolution, threads: Alert["threads"] = []) {
  const fields = { state: "resolved", resolution, end: new Date(hour(15)).toISOString(), ending: "Over." } as const;
  return alertFor(groups, { id: "2", event: "incident.resolved", fields, threads });
}

/** Fifty incidents, with every name as long as it can be. */
export function longestAlert(character: string) {
  const long = (length: number) => character.repeat(length / character.length);
  const monitor = monitorWith({ title: long(200), metrics: [{ ...heat, name: long(100) }] });
  const groups = Array.from({ length: 50 }, (_, index) => `${long(2040)}${index}`);
  return alertFor(groups, { monitor, terms: Array(5).fill(long(100)) });
}

export const bodyOf = (type: DestinationType, alert: Alert) => JSON.parse(renderAlert(type, alert)[0]!);

/** Makes one attempt at the only destination that the environment sets. */
export async function attempt(environment: Record<string, string>, alert = alertFor(["a"]), timeoutMs?: number) {
  const settings = readSettings(environment, ".");
  const destination = chooseDestinations(settings, monitorWith())[0]!;
  const body = renderAlert(destination.type, alert)[0] ?? "[]";
  const warnings: string[] = [];
  const warn = (sentence: string) => void warnings.push(sentence);
  const failure = await sendMessage(settings, destination, { id: alert.id, body, now: Date.now, warn, timeoutMs });
  return { ...failure, warnings };
}

export async function serve(listener: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
