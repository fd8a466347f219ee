import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { ApiResponseError, TwitterApiTokens } from "twitter-api-v2";
import { z } from "zod";
import type { Settings } from "../../monitors/settings.js";
import type { RunContext } from "../../series/run-context.js";
import { serviceUrl } from "../service-url.js";
import { quoteReason, rateLimited, SourceError, unavailable, unreachable, unreadable } from "../source-error.js";
import { REQUEST_TIMEOUT_MS, type PageRequest } from "../source.js";

const OAUTH_SETTINGS = ["X_API_KEY", "X_API_SECRET", "X_ACCESS_TOKEN", "X_ACCESS_SECRET"];

/** X refuses an end within 10 s of now, and itself leaves 30 s for posts to be indexed. */
export const X_TIMES = { delayMs: 30_000, keptMs: 7 * 86_400_000 };

const problem = z.object({ type: z.string(), title: z.string(), detail: z.string(), message: z.string() }).partial();
const answer = problem.extend({
  data: z.array(z.unknown()).optional(),
  meta: z.object({ next_token: z.string().optional() }).optional(),
  errors: z.array(problem).optional(),
});

function readCredentials(settings: Settings, endpoint: "search" | "counts"): string | TwitterApiTokens {
  const bearer = settings.secret("X_BEARER_TOKEN");
  if (bearer !== undefined) return bearer;
  if (endpoint === "counts") throw new SourceError("X gives counts only for a bearer token: set X_BEARER_TOKEN.");
  const [appKey, appSecret, accessToken, accessSecret] = OAUTH_SETTINGS.map((name) => settings.secret(name));
  if (appKey && appSecret && accessToken && accessSecret) return { appKey, appSecret, accessToken, accessSecret };
  const missing = OAUTH_SETTINGS.filter((name) => settings.secret(name) === undefined);
  throw new SourceError(`The credentials for X are missing: set X_BEARER_TOKEN, or ${missing.join(", ")}.`);
}

function reasonOf(status: number, body: z.output<typeof answer>, settings: Settings): string {
  const first = body.errors?.[0];
  const secrets = ["X_BEARER_TOKEN", ...OAUTH_SETTINGS].map((name) => settings.secret(name));
  return quoteReason(status, first?.message ?? first?.detail ?? body.detail ?? body.title, secrets);
}

function explainRefusal({ code, data, headers }: ApiResponseError, { settings, now }: RunContext): SourceError {
  const body = answer.safeParse(data).data ?? {};
  const reason = reasonOf(code, body, settings);
  if ([body, ...(body.errors ?? [])].some(({ type }) => type?.endsWith("/usage-capped"))) {
    return new SourceError("The X project has reached its monthly cap. Raise the cap in X's developer console.");
  }
  if (code === 403 && /spend(ing)?[ _-]?cap/i.test([body.type, body.title, body.detail].join())) {
    return new SourceError(
      `The X account has reached its spending cap (${reason}). Raise it in X's developer console.`,
    );
  }
  if (code === 429) return rateLimited("X", Number(headers["x-rate-limit-reset"]) * 1000, now());
  if (code === 402) return new SourceError("The X account has no credit left. Buy credit in X's developer console.");
  if (code === 401) {
    const names = settings.secret("X_BEARER_TOKEN") ? "X_BEARER_TOKEN" : OAUTH_SETTINGS.join(", ");
    return new SourceError(`X does not accept the credentials. Copy ${names} again from X's developer console.`);
  }
  if (code === 403) {
    return new SourceError(`X forbids this app to search (${reason}). Check its access in X's developer console.`);
  }
  if (code === 400) return new SourceError(`X refuses the search (${reason}). Check source.query in monitors.json.`);
  return unavailable("X", reason);
}

/** X takes times to the second. */
const xTime = (time: number): string => new Date(time).toISOString().replace(/\.\d+Z$/, "Z");

/** Asks for one page, without reposts. The client's own iterators stop at an empty page, and lose the rest. */
export async function requestX<Item>(
  context: RunContext,
  endpoint: "search" | "counts",
  { query, from, to, token }: PageRequest & { query: string },
  parameters: Record<string, string | number | undefined>,
  item: z.ZodType<Item>,
): Promise<{ items: Item[]; next: string | undefined }> {
  const { settings } = context;
  const credentials = readCredentials(settings, endpoint);
  const url = serviceUrl(settings, "X_API_URL", "https://api.x.com");
  const { TwitterApi, ApiResponseError, ApiPartialResponseError } = await import("./client.js");
  const httpAgent = /^https:/i.test(url) ? new HttpsAgent() : new HttpAgent();
  const client = new TwitterApi(credentials as TwitterApiTokens, { httpAgent });
  const search = { query: `(${query}) -is:retweet`, start_time: xTime(from), end_time: xTime(to), next_token: token };

  let timer: NodeJS.Timeout | undefined;
  let received: unknown;
  try {
    received = await Promise.race([
      client.v2.get(`tweets/${endpoint}/recent`, { ...search, ...parameters }, { prefix: `${url}/2/` }),
      // The client's own timeout measures only silence, so an answer that trickles would outlast it.
      new Promise((_, reject) => {
        timer = setTimeout(reject, REQUEST_TIMEOUT_MS, { code: "timed out" });
      }),
    ]);
  } catch (error) {
    if (error instanceof ApiResponseError) throw explainRefusal(error, context);
    if (error instanceof ApiPartialResponseError) throw unreachable("X", "it broke off");
    const { code, requestError } = error as { code?: string; requestError?: { code?: string } };
    throw unreachable("X", requestError?.code ?? code);
  } finally {
    clearTimeout(timer);
    httpAgent.destroy();
  }

  const body = answer.safeParse(received).data;
  const next = body?.meta?.next_token;
  // Errors in place of posts are no proof that there were none.
  if (body?.errors?.length && !body.data && !next) {
    throw unavailable("X", reasonOf(200, body, settings), { maybeServed: endpoint === "counts" });
  }
  const items = z.array(item).safeParse(body?.data ?? []).data;
  if (!items || !(body?.data ?? body?.meta)) throw unreadable("X");
  return { items, next };
}
