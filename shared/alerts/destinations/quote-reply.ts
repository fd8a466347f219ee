import { unescape } from "node:querystring";
import { oneLine } from "../../incidents/wording.js";

const QUOTE_LENGTH = 300;
/** A shorter part of a URL is a version or a flag. */
const SHORTEST_TOKEN = 4;

const base64 = (text: string): string => Buffer.from(text).toString("base64");

/** A service may repeat any part of its URL, and an SMTP server the login as it was sent. */
function secretParts(secret: string): string[] {
  if (!URL.canParse(secret)) return [secret];
  const { username, password, pathname, search, searchParams } = new URL(secret);
  const [user, pass] = [unescape(username), unescape(password)];
  const login = pass ? [password, base64(pass), base64(`\0${user}\0${pass}`), base64(`${user}:${pass}`)] : [];
  // Words on the way, such as `webhooks` or `datasets`, are no secret, and a reason reads badly without them.
  const segments = pathname.split("/").filter((each, at, all) => at === all.length - 1 || !/^[a-z]{1,9}$/.test(each));
  const tokens = [pathname + search, ...segments, ...search.split(/[?&][^&=]*=|[?&]/), ...searchParams.values()];
  return [secret, username, ...login, ...tokens.filter(({ length }) => length >= SHORTEST_TOKEN)];
}

/** Undoes JSON's optional escapes, behind which a secret would not be found. */
const unescapeJson = (text: string): string =>
  text.replace(/\\u([\da-f]{4})|\\([/\\])/gi, (_, hex?: string, character?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : character!,
  );

const spellingsOf = (text: string): string[] => [
  text,
  unescape(text),
  encodeURIComponent(unescape(text)),
  JSON.stringify(text).slice(1, -1),
  text.replaceAll("&", "&amp;"),
];

/** What a service said, as one short line without any of the secrets. */
export function quoteReply(reply: string, secrets: readonly string[]): string {
  const hidden = secrets.flatMap(secretParts).filter(Boolean).flatMap(spellingsOf);
  const hide = (text: string): string =>
    hidden.sort((a, b) => b.length - a.length).reduce((rest, secret) => rest.replaceAll(secret, "…"), text);
  const safe = hide(unescapeJson(hide(reply)));
  const words = /^\s*</.test(safe) ? safe.replace(/<(style|script)\b.*?(<\/\1>|$)|<[^<>]*>/gis, " ") : safe;
  return oneLine(words.replace(/\s+/g, " ").trim(), QUOTE_LENGTH);
}
