import type { RunContext } from "../../series/run-context.js";
import { postMessage, type Failure } from "./post-message.js";
import { amendEnvelope, readMessageBody, removeMessage, type Queued } from "./queue.js";

/** Slack takes one message a second and Power BI 120 requests a minute. Teams throttles above four a second. */
export const PAUSE_MS = { slack: 1000, teams: 500, webhook: 0, "power-bi": 500 };

/** The failures after which the next message gets its turn: seconds of outright refusals, or over an hour of others. */
const PATIENCE = { refused: 3, failed: 12 };
const ASIDE_MS = 3_600_000;

export interface Turn {
  /** No attempt starts after this time. */
  deadline: number;
  timeoutMs?: number;
  /** What is left to deliver, in order. */
  queue: Set<Queued>;
  deliveries: number;
  failedDeliveries: number;
  attempted: boolean;
}

export const isDue = ({ envelope }: Queued, now: number): boolean => (envelope.asideUntil ?? 0) <= now;

/**
 * Goes through a queue once, in order, and resolves to the failure that the destination should be given time for.
 *
 * A message that keeps failing is still tried first, so an outage keeps the order. It is set aside only when the fault
 * is shown to be its own: the destination says so, or fails it again after taking a later one.
 */
export async function sendRound(context: RunContext, turn: Turn): Promise<Failure | undefined> {
  const { storage, settings, log, now } = context;
  const passedOver: Queued[] = [];
  // A resolution does not overtake its own opening, unless that is set aside and fails one more try.
  const waiting = new Set<string>();
  const upNext = new Set([...turn.queue].flatMap((each) => (isDue(each, now()) ? each.envelope.incidentIds : [])));
  let lastFailure: Failure | undefined;

  for (const queued of turn.queue) {
    const { destination, monitor, envelope } = queued;
    if (!isDue(queued, now()) && !envelope.incidentIds.some((id) => upNext.has(id))) continue;
    if (envelope.incidentIds.some((id) => waiting.has(id))) continue;
    if (now() > turn.deadline) break;
    const body = await readMessageBody(storage, queued);
    if (body === undefined) {
      turn.queue.delete(queued);
      continue;
    }
    if (turn.attempted) await context.sleep(PAUSE_MS[destination.type]);
    turn.attempted = true;
    const failure = await postMessage({ settings, now, timeoutMs: turn.timeoutMs }, destination, { ...envelope, body });

    if (failure === undefined) {
      turn.deliveries++;
      await removeMessage(storage, queued);
      turn.queue.delete(queued);
      for (const earlier of passedOver.splice(0)) await amendEnvelope(storage, earlier, { overtaken: true });
      lastFailure = undefined;
      continue;
    }

    turn.failedDeliveries++;
    const about = `${monitor.id}: ${destination.name} did not take message ${envelope.id}. ${failure.reason}`;
    const failures = envelope.failures + 1;
    const isStubborn = failure.kind !== "throttled" && failures >= PATIENCE[failure.kind];
    if (isStubborn && (failure.kind === "refused" || envelope.overtaken)) {
      log.error(`${about} Later messages go ahead, and this one is tried again each hour.`);
      await amendEnvelope(storage, queued, { failures, asideUntil: now() + ASIDE_MS });
    } else {
      log.warn(`${about} It will be tried again.`);
      if (failure.kind !== "throttled") await amendEnvelope(storage, queued, { failures });
      if (!isStubborn) return failure;
      passedOver.push(queued);
      for (const id of envelope.incidentIds) waiting.add(id);
      lastFailure = failure;
    }
    if (failure.retryAfterMs !== undefined) return failure;
  }
  return lastFailure;
}
