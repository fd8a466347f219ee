// A message is stored as the bytes to send, in its monitor's partition, until its destination has taken it.
import { pack } from "../storage/pack.js";
import { withPrefix, type Change, type KeyRange } from "../storage/table.js";
import { nextRevisionKey, type Ledger } from "../incidents/ledger.js";

export const OUTBOX = withPrefix("out.");

export interface Message {
  /** The delivery id. */
  id: string;
  /** The destination's key. */
  destination: string;
  incidentIds: string[];
  /** Several are sent in turn. They share a row, so that one alert is one change however many requests it takes. */
  body: string | string[];
}

/** What a listing of the outbox reads. The body is the row's bulk. */
export interface Envelope extends Omit<Message, "body"> {
  storedAt: number;
  /** The failed attempts that may have been this message's fault. */
  failures: number;
  /** It has failed too often to hold up later messages, and is next due at this time. */
  asideUntil?: number;
}

export const queueRange = (destination: string): KeyRange => withPrefix(`${OUTBOX.from}${destination}.`);

/** The rows that add messages with the ledger's next commit, in this order. A message without a body has none. */
export function messageRows(ledger: Ledger, now: number, messages: readonly Message[]): Change[] {
  const storedAt = Math.max(now, ledger.writtenAt);
  const toSend = messages.filter(({ body }) => body.length > 0);
  return toSend.map(({ body, ...message }, index) => ({
    key: `${queueRange(message.destination).from}${nextRevisionKey(ledger)}.${String(index).padStart(2, "0")}`,
    body: pack({ ...message, storedAt, failures: 0 } satisfies Envelope),
    bulk: pack(body),
  }));
}
