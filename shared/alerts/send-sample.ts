import { randomUUID } from "node:crypto";
import { NO_GROUP } from "../events/read-event.js";
import type { Monitor } from "../monitors/monitor.js";
import type { Settings } from "../monitors/settings.js";
import { bucketOf } from "../series/buckets.js";
import { toPoint } from "../verdicts/verdict-rows.js";
import { createAlert } from "./alert.js";
import { sendMessage } from "./delivery/send-message.js";
import { ADAPTERS } from "./destinations/adapters.js";
import { ownSettings, type Destination } from "./destinations/choose-destinations.js";
import { powerBiBodies, powerBiRow } from "./destinations/power-bi.js";
import { renderAlert } from "./destinations/render-alert.js";
import type { Incident } from "../incidents/incident.js";
import { beginIncident } from "../incidents/tracking/incident-update.js";
import { summariseAnomaly } from "../incidents/wording.js";

function sampleIncident(monitor: Monitor, now: number): Incident {
  const metric = monitor.metrics[0]!;
  const bucket = bucketOf(now, monitor.stepMs) - monitor.stepMs;
  const series = { monitor, metric, group: NO_GROUP };
  const peak = toPoint(series, bucket, { value: 412, count: 412 }, "anomaly", {
    expectedValue: 110,
    upperMargin: 30,
    lowerMargin: 30,
    isAnomaly: true,
    severity: 0.9,
  });
  const { incident } = beginIncident(
    monitor,
    { kind: "anomaly", metric: metric.name, group: null, history: false },
    bucket,
  );
  const summary = `${summariseAnomaly(monitor, peak, incident.reasons)} These figures are made up.`;
  return { ...incident, id: "sample", peak, severity: peak.severity!, summary };
}

/** Sends a made-up incident, marked as a test, in one attempt, and says how that went. Nothing is stored. */
export async function sendSample(
  settings: Settings,
  monitor: Monitor,
  destination: Destination,
): Promise<{ isTaken: boolean; report: string }> {
  const { type } = destination;
  const [id, now] = [randomUUID().replaceAll("-", ""), Date.now()];
  const incident = sampleIncident(monitor, now);
  const { publicUrl } = settings;
  const bodies =
    type === "power-bi"
      ? powerBiBodies([powerBiRow({ ...monitor, id: `${monitor.id} (test)` }, incident.peak!)])
      : renderAlert(type, createAlert(monitor, { id, event: "test", incidents: [incident], now, publicUrl }));
  const faults: string[] = [];
  const warn = (fault: string): void => void faults.push(fault);
  for (const [index, body] of bodies.entries()) {
    const failure = await sendMessage(settings, destination, { id, body, now: Date.now, warn });
    if (failure) return { isTaken: false, report: `${index === 0 ? "not sent" : "sent in part"}. ${failure.reason}` };
  }
  if (faults.length > 0) return { isTaken: false, report: `sent in part. ${faults.join(" ")}` };
  return { isTaken: true, report: ADAPTERS[type].describeSent?.(ownSettings(settings, destination)) ?? "sent." };
}
