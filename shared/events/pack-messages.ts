/** The smallest tier of Event Hubs takes 256 KB a send, envelope included. */
export const MAX_MESSAGE_BYTES = 250_000;

/** The host counts a batch in messages and holds all of it in memory, so even 2,000 of these have to fit with ease. */
export const PACKED_BYTES = 32_000;

/** Joins events' JSON into arrays of at most `maxBytes`. An event that is larger gets a message to itself. */
export function packMessages(events: readonly string[], maxBytes = PACKED_BYTES): Buffer[] {
  const messages: string[][] = [];
  let bytes = Infinity;
  for (const json of events) {
    const size = Buffer.byteLength(json) + 1;
    if (bytes + size > maxBytes) {
      messages.push([]);
      bytes = "[".length;
    }
    messages.at(-1)!.push(json);
    bytes += size;
  }
  return messages.map((parts) => Buffer.from(`[${parts.join(",")}]`));
}
