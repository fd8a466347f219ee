import type { Attempt, Failure, OwnSettings } from "./adapter.js";

export interface Mail {
  messageId: string;
  inReplyTo?: string;
  references: string[];
  date: string;
  subject: string;
  text: string;
  html: string;
}

interface SmtpError extends Error {
  code?: string;
  /** The system's code, where the fault is a socket's. */
  originalCode?: string;
  responseCode?: number;
}

function isSmtpUrl(address: string): boolean {
  if (!/^smtps?:\/\//i.test(address) || !URL.canParse(address)) return false;
  // A bare `/`, `?` or `#` in a password moves the real host into what follows.
  const { hostname, pathname, search, hash } = new URL(address);
  return hostname !== "" && pathname.length <= 1 && hash === "" && !/^\?[^=]*@/.test(search);
}

export function findSmtpProblem({ urlSetting, fromSetting, toSetting }: OwnSettings): string | undefined {
  if (!isSmtpUrl(urlSetting!.value!)) {
    return `The setting ${urlSetting!.name} must be a URL like smtps://user:password@host:465, with any / ? # or % in the password percent-encoded.`;
  }
  const wrong = [fromSetting!, toSetting!].find(({ value }) => !/[^\s@]@[^\s@]/.test(value!) || /[\r\n]/.test(value!));
  return wrong && `The setting ${wrong.name} must hold an email address, on one line.`;
}

/** A password leaves the machine only under TLS, unless the URL says `?requireTLS=false`. */
export function needsTls(address: string): boolean {
  const { password, hostname } = new URL(address);
  return password !== "" && !["localhost", "127.0.0.1", "[::1]"].includes(hostname);
}

function explain({ settings, quote }: Attempt, { code, originalCode, responseCode = 0, message }: SmtpError): Failure {
  const { urlSetting, fromSetting, toSetting } = settings;
  const said = quote(message);
  switch (code) {
    case "EMESSAGE":
      return {
        kind: responseCode >= 400 && responseCode < 500 ? "failed" : "refused",
        reason: `It refused the message (${said}).`,
      };
    // Login, sender and recipients are the same for every message.
    case "EAUTH":
      return {
        kind: "unavailable",
        reason: `It refused the login (${said}). Check the user and password in ${urlSetting!.name}.`,
      };
    case "EENVELOPE":
      return {
        kind: "unavailable",
        reason: `It refused an address (${said}). Check ${fromSetting!.name} and ${toSetting!.name}.`,
      };
    default:
      return {
        kind: code === "EDNS" || originalCode === "ECONNREFUSED" ? "unavailable" : "failed",
        reason: `The connection failed (${said}). Check the URL in ${urlSetting!.name}.`,
      };
  }
}

export async function sendMail(attempt: Attempt): Promise<Failure | undefined> {
  const { settings, timeoutMs, quote } = attempt;
  const { date, ...mail } = JSON.parse(attempt.body) as Mail;
  const url = settings.urlSetting!.value!;
  const { createTransport } = await import("nodemailer");
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    // A pool would not heed the signal, and would keep its connection open.
    const transport = createTransport({ url: url.replace(/(?<=[?&])pool=[^&]*/g, ""), requireTLS: needsTls(url) });
    const { rejected, rejectedErrors } = await transport.sendMail({
      ...mail,
      date: new Date(date),
      from: settings.fromSetting!.value,
      to: settings.toSetting!.value,
      // No out-of-office reply answers this.
      headers: { "Auto-Submitted": "auto-generated" },
      signal,
    });
    // Another attempt would repeat the mail to those who have it.
    if (rejected.length > 0) {
      attempt.warn(`It left out ${quote(rejected.join(", "))} (${quote(rejectedErrors?.[0]?.message ?? "refused")}).`);
    }
    return undefined;
  } catch (error) {
    if (signal.aborted) return { kind: "failed", reason: `It did not answer within ${timeoutMs / 1000} s.` };
    return explain(attempt, error as SmtpError);
  }
}
