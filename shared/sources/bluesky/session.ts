import pLimit, { type LimitFunction } from "p-limit";
import { z } from "zod";
import type { Settings } from "../../monitors/settings.js";
import type { RunContext } from "../../series/run-context.js";
import { sendRequest, type Answer } from "../send-request.js";
import { serviceUrl } from "../service-url.js";
import { rateLimited, SourceError, unavailable, unreadable } from "../source-error.js";
import { readSession, writeSession, type Account, type Session } from "./stored-session.js";

/** Bluesky documents 300 logins a day, but is reported to allow only 100. This makes 96. */
const LOGIN_PAUSE_MS = 15 * 60_000;
/** The same password will not be right any sooner, and failed logins can lock an account. */
const REFUSED_PAUSE_MS = 3_600_000;

const tokensSchema = z.object({ accessJwt: z.string(), refreshJwt: z.string() });
type Tokens = z.output<typeof tokensSchema>;

/** An instance's monitors take turns to renew the session, so that they share one login. */
const turnsByInstance = new WeakMap<Settings, LimitFunction>();

function readAccount(settings: Settings): Account {
  const identifier = settings.secret("BLUESKY_HANDLE")?.replace(/^@/, "");
  const password = settings.secret("BLUESKY_APP_PASSWORD");
  if (!identifier || !password) {
    throw new SourceError("The credentials for Bluesky are missing: set BLUESKY_HANDLE and BLUESKY_APP_PASSWORD.");
  }
  return { url: serviceUrl(settings, "BLUESKY_API_URL", "https://bsky.social"), identifier, password };
}

/** The failure of any request that was not refused for what it asked. */
export function explainFault(answer: Answer, now: number): SourceError {
  if (answer.status === 200) return unreadable("Bluesky");
  if (answer.status === 429) return rateLimited("Bluesky", Number(answer.header("ratelimit-reset")) * 1000, now);
  return unavailable("Bluesky", answer.reason);
}

const isRefused = ({ status }: Answer): boolean => status === 400 || status === 401;

async function logIn({ storage, now }: RunContext, account: Account, { pause }: Session): Promise<Session> {
  if (pause && now() < pause.until) throw new SourceError(pause.message, { state: pause.state });
  const message = "Bluesky has no valid session, and the next login waits up to 15 minutes to stay within its limit.";
  const standard = { until: now() + LOGIN_PAUSE_MS, message, state: "failing" as const };
  // Stored first, so that not even a crash after each login can use them up.
  await writeSession(storage, account, { pause: standard });

  const { url, identifier, password } = account;
  const answer = await sendRequest("Bluesky", {
    method: "POST",
    url: `${url}/xrpc/com.atproto.server.createSession`,
    data: { identifier, password },
  }).catch((error: SourceError) => error);
  const fail = async (error: SourceError): Promise<never> => {
    const until = Math.max(standard.until, error.retryAt ?? 0);
    const state = error.state === "rate-limited" ? error.state : "failing";
    await writeSession(storage, account, { pause: { until, message: error.message, state } });
    throw error;
  };
  if (answer instanceof SourceError) return fail(answer);
  if (isRefused(answer)) {
    const advice = "Check BLUESKY_HANDLE, and put a new app password in BLUESKY_APP_PASSWORD.";
    const retryAt = now() + REFUSED_PAUSE_MS;
    return fail(new SourceError(`Bluesky does not accept the login (${answer.reason}). ${advice}`, { retryAt }));
  }
  const tokens = tokensSchema.safeParse(answer.body).data;
  return tokens ? { tokens, pause: standard } : fail(explainFault(answer, now()));
}

async function refresh({ now }: RunContext, { url }: Account, { refreshJwt }: Tokens): Promise<Tokens | undefined> {
  const answer = await sendRequest("Bluesky", {
    method: "POST",
    url: `${url}/xrpc/com.atproto.server.refreshSession`,
    bearer: refreshJwt,
  });
  const tokens = tokensSchema.safeParse(answer.body).data;
  if (tokens || isRefused(answer)) return tokens;
  throw explainFault(answer, now());
}

function renew(context: RunContext, account: Account, stale: Tokens | undefined): Promise<Tokens> {
  const { settings, storage } = context;
  if (!turnsByInstance.has(settings)) turnsByInstance.set(settings, pLimit(1));
  return turnsByInstance.get(settings)!(async () => {
    const stored = await readSession(storage, account);
    if (stored.tokens && stored.tokens.accessJwt !== stale?.accessJwt) return stored.tokens;
    const tokens = stored.tokens && (await refresh(context, account, stored.tokens));
    const session = tokens ? { ...stored, tokens } : await logIn(context, account, stored);
    await writeSession(storage, account, session);
    return session.tokens!;
  });
}

/** Calls a query of Bluesky's API with the stored session, which it starts or renews as needed. */
export async function queryBluesky(
  context: RunContext,
  method: string,
  params: Record<string, string | number | undefined>,
): Promise<Answer> {
  const account = readAccount(context.settings);
  const send = ({ accessJwt }: Tokens): Promise<Answer> =>
    sendRequest("Bluesky", { url: `${account.url}/xrpc/${method}`, params, bearer: accessJwt });

  const { tokens } = await readSession(context.storage, account);
  if (tokens) {
    const answer = await send(tokens);
    if (answer.status !== 401 && answer.error !== "ExpiredToken" && answer.error !== "InvalidToken") return answer;
  }
  return send(await renew(context, account, tokens));
}
