import type { Readable } from "node:stream";
import { readRetryAfter } from "../../formats/retry-after.js";
import type { Attempt, Failure, OwnSettings } from "./adapter.js";

/** These statuses blame the message. Any other failure may be the destination's. */
const REFUSALS = [400, 413, 415, 422];
/** With these, no request was made. */
const NO_CONNECTION = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN)$/;
const REPLY_BYTES = 8192;
const REPLY_MS = 1000;

export interface Post {
  /** By default, the value of the destination's `urlSetting` and the attempt's body. */
  url?: string;
  body?: string;
  headers?: Record<string, string>;
  /** What to look at after a 400. */
  adviceFor400?: string;
}

export function findUrlProblem({ urlSetting }: OwnSettings): string | undefined {
  const { name, value } = urlSetting!;
  if (value === undefined || (/^https?:\/\//i.test(value) && URL.canParse(value))) return undefined;
  return `The setting ${name} must be a URL that starts with https://.`;
}

/** The start of a reply, so that one which is huge or never ends costs little. */
async function readStart(reply: Readable): Promise<string> {
  const chunks: Buffer[] = [];
  const timer = setTimeout(() => reply.destroy(), REPLY_MS);
  try {
    for await (const chunk of reply) {
      chunks.push(chunk as Buffer);
      if (chunks.reduce((bytes, { length }) => bytes + length, 0) > REPLY_BYTES) break;
    }
  } catch {
    // What has come is the reason.
  } finally {
    clearTimeout(timer);
  }
  const whole = Buffer.concat(chunks);
  if (reply.readableEnded && whole.length <= REPLY_BYTES) return whole.toString();
  // The last word may be half of a secret, which would not be recognised.
  return whole.toString("utf8", 0, REPLY_BYTES).replace(/[^\s"<>]{0,512}$/, "…");
}

function adviceFor(status: number, urlSetting: string, adviceFor400?: string): string | undefined {
  if (status < 400) return `Redirects are not followed: put the final URL in ${urlSetting}.`;
  if ([401, 403, 404, 410].includes(status)) return `Check that the URL in ${urlSetting} is still valid.`;
  return status === 400 ? adviceFor400 : undefined;
}

/** Makes one request, and resolves to what went wrong, if anything did. */
export async function postJson(attempt: Attempt, post: Post = {}): Promise<Failure | undefined> {
  const { now, timeoutMs, quote } = attempt;
  const urlSetting = attempt.settings.urlSetting!;
  const { url = urlSetting.value!, body = attempt.body } = post;
  const { default: axios } = await import("axios");
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const { status, headers, data } = await axios.post<Readable>(url, Buffer.from(body), {
      headers: { "content-type": "application/json", "user-agent": "Spikewatch", ...post.headers },
      signal,
      // A redirect would turn the POST into a GET, whose success would pass for a delivery.
      maxRedirects: 0,
      validateStatus: null,
      responseType: "stream",
    });
    data.on("error", () => {});
    if (status >= 200 && status < 300) return void data.destroy();
    const reply = await readStart(data);
    const said = quote(reply);
    const advice = adviceFor(status, urlSetting.name, post.adviceFor400);
    return {
      kind: status === 429 ? "unavailable" : REFUSALS.includes(status) ? "refused" : "failed",
      reason: `It answered with status ${status}${said && ` (${said})`}.${advice ? ` ${advice}` : ""}`,
      // Discord may give the seconds in its body alone.
      retryAfterMs: readRetryAfter(headers["retry-after"] ?? /"retry_after":\s*([\d.]+)/.exec(reply)?.[1], now()),
    };
  } catch (error) {
    const { code = "no error code" } = error as { code?: string };
    if (signal.aborted) return { kind: "failed", reason: `It did not answer within ${timeoutMs / 1000} s.` };
    return {
      kind: NO_CONNECTION.test(code) ? "unavailable" : "failed",
      reason: `It could not be reached (${code}): check the URL in ${urlSetting.name}.`,
    };
  }
}
