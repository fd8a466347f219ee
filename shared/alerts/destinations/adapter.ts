import type { SettingKey } from "../../monitors/alert-schema.js";
import type { Alert } from "../alert.js";

/** The settings of one destination. Those that it requires are set by the time an adapter sees them. */
export type OwnSettings = Partial<Record<SettingKey, { name: string; value: string | undefined }>>;

export interface Attempt {
  /** The delivery id. */
  id: string;
  /** One of the bodies that `render` gave, as JSON. */
  body: string;
  settings: OwnSettings;
  now: () => number;
  timeoutMs: number;
  /** Makes what a service said fit for a log: one short line, without the destination's secrets. */
  quote: (reply: string) => string;
  /** Tells of a fault that did not stop the delivery. */
  warn: (sentence: string) => void;
}

export interface Failure {
  /** The fault is the message's, cannot be the message's, or may be either's. */
  kind: "refused" | "unavailable" | "failed";
  /** Whole sentences, with no secret in them. */
  reason: string;
  retryAfterMs?: number;
}

/** All that is particular to one type of destination. */
export interface Adapter {
  /** The time between two requests that keeps within the service's rate limit. */
  pauseMs: number;
  /** An ending is void if it comes before its opening, so it waits even for one that is set aside. */
  needsOpening?: true;
  /** The bodies to send for an alert, in order. They are stored, so they hold no secret. */
  render(alert: Alert): object[];
  /** What is wrong with the settings' values, without quoting a secret. */
  findProblem(settings: OwnSettings): string | undefined;
  /** Resolves to what went wrong, if anything did. */
  send(attempt: Attempt): Promise<Failure | undefined>;
  /** What `alert test` says of a sample that was taken, where "sent." would not be the whole truth. */
  describeSent?(settings: OwnSettings): string | undefined;
}
