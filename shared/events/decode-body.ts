const utf8 = new TextDecoder("utf-8", { fatal: true });

/** "[Breaking] Azure is down" is a post; a body that starts like this was meant as JSON. */
const STARTS_AS_JSON = /^\s*(\{|\[\s*[{\]])/;

/** An id sent as a bare number too long for a double. Quoting it before parsing keeps its digits. */
const LONG_ID = /("id"\s*:\s*)(\d{16,})(?=\s*[,}])/g;

export type DecodedBody = { items: unknown[] } | { unreadable: string };

/** Splits a message's body into its items: a JSON object, an array of them, or plain text as one post. */
export function decodeBody(body: Uint8Array | string): DecodedBody {
  if (body[0] === 0x1f && body[1] === 0x8b)
    return { unreadable: "the body is compressed with gzip: send it uncompressed" };
  let text: string;
  try {
    text = typeof body === "string" ? body : utf8.decode(body);
  } catch {
    return { unreadable: "the body is not UTF-8 text" };
  }
  if (text.trim() === "") return { unreadable: "the body is empty" };
  if (text.includes("\0")) return { unreadable: "the body is binary, not JSON or text" };

  let value: unknown;
  try {
    value = JSON.parse(text.replace(LONG_ID, '$1"$2"'));
  } catch {
    return STARTS_AS_JSON.test(text)
      ? { unreadable: "the body starts as JSON but is not valid JSON" }
      : { items: [{ text }] };
  }
  if (Array.isArray(value)) return { items: value };
  // The JavaScript client sends a string body as JSON, in quotes.
  return { items: [typeof value === "object" ? value : { text: typeof value === "string" ? value : text }] };
}
