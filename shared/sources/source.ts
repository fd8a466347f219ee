import type { EventBody } from "../events/event-format.js";

/** Asks for one page of the events from `from` up to but not including `to`, in epoch milliseconds. */
export interface PageRequest {
  from: number;
  to: number;
  /** The `next` of the page before, which had the same `from` and `to`. */
  token?: string;
  /** The most posts that the budget can pay for. Only a source that is paid by the post gets one. */
  limit?: number;
}

/** Pages run from the newest events to the oldest. */
export interface Page {
  /** Each has an id and a timestamp, and keeps both however often it is read. */
  events: EventBody[];
  /** With this page, every event from this time on has been delivered. On the last page it is the request's `from`. */
  reached: number;
  /** Continues the request. Without it, the time before `reached` is asked for anew. */
  next?: string;
  /** The ids of the posts that the service charges for. */
  billed?: string[];
  /** What is left of the service's rate limit is needed for the live stream. */
  nearsRateLimit?: boolean;
}

/** Asks how many posts there are in each minute or hour. */
export interface CountRequest extends Omit<PageRequest, "limit"> {
  periodMs: number;
}

export interface Period {
  from: number;
  to: number;
  posts: number;
}

export interface CountPage {
  periods: Period[];
  next?: string;
}

/** A stream that can be read by time. It keeps no state: ingest decides what to read, and remembers what it has. */
export interface Source {
  /** As it stands in a sentence. */
  name: string;
  /** How long the service needs until all of a moment's events can be read. */
  delayMs: number;
  /** How far back it can be read. */
  keptMs: number;
  /** How much the first run backfills, if not all that the monitor remembers. */
  backfillMs?: number;
  /** A first reading can lack posts that reach the service late, so one at this age confirms it. */
  confirmMs?: number;
  paidBy?: "post" | "request";
  /** The warning for a backfill without any post, where the service answers a mistake in the same way. */
  ifEmpty?: string;
  /** Throws a SourceError for what the service or its set-up is to blame for. */
  read(request: PageRequest): Promise<Page>;
  /** Lets a source that is paid by the post be counted and sampled. A request costs as much as a post. */
  count?(request: CountRequest): Promise<CountPage>;
  /** Why such a source cannot be counted, and what would help. */
  whyUncounted?: string;
}

export const asReread = (event: EventBody): EventBody => ({
  ...event,
  spikewatch: { ...event.spikewatch, reread: true },
});

/** Long enough for a post that is ten minutes late at a search index that lags by ten more. */
export const CONFIRM_MS = 20 * 60_000;

/** With the time after which ingest starts no further page, this ends a run within its minute. */
export const REQUEST_TIMEOUT_MS = 15_000;
