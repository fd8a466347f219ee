import { createHmac } from "node:crypto";
import type { Alert } from "../alert.js";
import type { Adapter } from "./adapter.js";
import { findUrlProblem, postJson } from "./post-json.js";

function webhookBody(alert: Alert): object {
  const { id, event, resolution, createdAt, monitor, simulated, title, lines, url, incidentIds, incidents } = alert;
  const text = lines.join("\n");
  return { id, event, resolution, createdAt, monitor, simulated, title, text, url, incidentIds, incidents };
}

/** The body holds the delivery id and its time, so the signature covers both. */
function webhookHeaders(id: string, body: string, secret: string | undefined): Record<string, string> {
  const signature = secret && `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`;
  return { "x-spikewatch-delivery": id, ...(signature && { "x-spikewatch-signature": signature }) };
}

export const webhook: Adapter = {
  pauseMs: 0,
  render: (alert) => [webhookBody(alert)],
  findProblem: findUrlProblem,
  send(attempt) {
    const { id, body, settings } = attempt;
    return postJson(attempt, { headers: webhookHeaders(id, body, settings.secretSetting!.value) });
  },
  describeSent: ({ secretSetting }) =>
    secretSetting!.value ? undefined : `sent, unsigned. Set ${secretSetting!.name} to sign it.`,
};
