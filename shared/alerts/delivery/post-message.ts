import type { Readable } from "node:stream";
import { readRetryAfter } from "../../formats/retry-after.js";
import type { Settings } from "../../monitors/settings.js";
import { findProblem, secretOf, type Destination } from "../destinations/choose-destinations.js";
import { webhookHeaders } from "../destinations/webhook.js";
import type { Message } from "../outbox.js";

const TIMEOUT_MS = 10_000;
/** These statuses blame the message. Any other failure may be the destination's. */
const REFUSALS = [400, 413, 415, 422];

export interface Failure {
  /** The fault is the message's, cannot be the message's, or may be either's. */
  kind: "refused" | "unavailable" | "failed";
  /** A sentence with nothing of the URL or the reply, either of which may hold a secret. */
  reason: string;
  retryAfterMs?: number;
}

export interface PostOptions {
  settings: Settings;
  now: () => number;
  timeoutMs?: number;
}

function adviceFor(status: number, { type, urlSetting }: Destination): string {
  if (status < 400) return ` Redirects are not followed: put the final URL in ${urlSetting}.`;
  if ([401, 403, 404, 410].includes(status)) return ` Check that the URL in ${urlSetting} is still valid.`;
  return status === 400 && type === "power-bi" ? " Check the model's columns against docs/alerts.md." : "";
}

/** Makes one attempt, and resolves to what went wrong, if anything did. */
export async function postMessage(
  { settings, now, timeoutMs = TIMEOUT_MS }: PostOptions,
  destination: Destination,
  { id, body }: Pick<Message, "id" | "body">,
): Promise<Failure | undefined> {
  const problem = findProblem(settings, destination);
  if (problem) return { kind: "unavailable", reason: problem };
  const { default: axios } = await import("axios");
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const { status, headers, data } = await axios.post<Readable>(
      settings.secret(destination.urlSetting)!,
      Buffer.from(body),
      {
        headers: {
          "content-type": "application/json",
          "user-agent": "Spikewatch",
          ...(destination.type === "webhook" && webhookHeaders(id, body, secretOf(settings, destination))),
        },
        signal,
        // A redirect would turn the POST into a GET, whose success would pass for a delivery.
        maxRedirects: 0,
        validateStatus: null,
        // Only the status counts, so a reply that is huge or never ends costs nothing.
        responseType: "stream",
        decompress: false,
      },
    );
    data.on("error", () => {}).destroy();
    if (status >= 200 && status < 300) return undefined;
    return {
      kind: status === 429 ? "unavailable" : REFUSALS.includes(status) ? "refused" : "failed",
      reason: `It answered with status ${status}.${adviceFor(status, destination)}`,
      retryAfterMs: readRetryAfter(headers["retry-after"], now()),
    };
  } catch (error) {
    const { code = "no error code" } = error as { code?: string };
    const reason = signal.aborted
      ? `It did not answer within ${timeoutMs / 1000} s.`
      : `It could not be reached (${code}): check the URL in ${destination.urlSetting}.`;
    return { kind: "failed", reason };
  }
}
