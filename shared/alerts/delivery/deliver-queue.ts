import { randomUUID } from "node:crypto";
import type { RunContext } from "../../series/run-context.js";
import { readDocument, updateDocument, type Place } from "../../storage/documents.js";
import type { Records } from "../../telemetry/records.js";
import { ADAPTERS } from "../destinations/adapters.js";
import { readQueue, type Sender } from "./queue.js";
import { isDue, sendRound, type Turn } from "./send-round.js";

const TURN_MS = 30_000;
/** Outlasts a turn and its last request. A run that died holds up its destination for no longer. */
const LEASE_MS = 90_000;
/** A wait up to this long is sat out; a longer one is left to a later run. */
const SHORT_WAIT_MS = 10_000;
const LONGEST_RETRY_AFTER_MS = 86_400_000;

function backOffMs(setbacks: number, retryAfterMs = 0): number {
  return Math.max(Math.min(2000 * 3 ** (setbacks - 1), 15 * 60_000), Math.min(retryAfterMs, LONGEST_RETRY_AFTER_MS));
}

export interface DeliveryLimits {
  /** No attempt starts after this long. By default a run is over before the timer's next tick. */
  turnMs?: number;
  /** For one request. */
  timeoutMs?: number;
}

interface DestinationState {
  /** Only the run that holds the lease sends, which keeps the order and the rate. */
  lease: { holder: string; until: number } | null;
  notBefore: number;
  /** The rounds in a row that ended in a failure. */
  setbacks: number;
  /** The messages that the last turn left. */
  pending: number;
}

/** Delivers what the senders have for their one destination, as far as one turn allows. */
export async function deliverQueue(
  context: RunContext,
  senders: readonly Sender[],
  { turnMs = TURN_MS, timeoutMs }: DeliveryLimits,
): Promise<Records["deliver"]> {
  const { storage, now } = context;
  const { key, type } = senders[0]!.destination;
  const initial = { lease: null, notBefore: 0, setbacks: 0, pending: 0 };
  const place: Place<DestinationState> = { table: storage.alerts, partition: "~destinations", key, initial };
  const isFree = ({ lease, notBefore }: DestinationState): boolean =>
    (lease?.until ?? 0) <= now() && notBefore <= now() + SHORT_WAIT_MS;
  const idle = (pendingDeliveries: number): Records["deliver"] => ({
    deliveries: 0,
    failedDeliveries: 0,
    pendingDeliveries,
  });

  const seen = await readDocument(place);
  if (!isFree(seen)) return idle(seen.pending);
  const found = await readQueue(storage, senders);
  if (!found.some((queued) => isDue(queued, now()))) return idle(found.length);

  const holder = randomUUID();
  const state = await updateDocument(place, (before) =>
    isFree(before) ? { ...before, lease: { holder, until: now() + LEASE_MS }, pending: found.length } : before,
  );
  if (state.lease?.holder !== holder) return idle(found.length);

  let { notBefore, setbacks } = state;
  const counts = { deliveries: 0, failedDeliveries: 0 };
  const turn: Turn = { ...counts, deadline: now() + turnMs, timeoutMs, queue: new Set(found) };
  try {
    for (let wait = notBefore - now(); wait <= SHORT_WAIT_MS && now() + wait <= turn.deadline;) {
      if (wait > 0) await context.sleep(wait);
      const delivered = turn.deliveries;
      const failure = await sendRound(context, turn);
      if (turn.deliveries > delivered || !failure) setbacks = 0;
      wait = failure ? backOffMs(++setbacks, failure.retryAfterMs) : ADAPTERS[type].pauseMs;
      notBefore = now() + wait;
      if (!failure) break;
    }
  } finally {
    await updateDocument(place, (before) =>
      before.lease?.holder === holder ? { lease: null, notBefore, setbacks, pending: turn.queue.size } : before,
    );
  }
  return { deliveries: turn.deliveries, failedDeliveries: turn.failedDeliveries, pendingDeliveries: turn.queue.size };
}
