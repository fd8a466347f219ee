import type { RunContext } from "../../series/run-context.js";
import { postMessage, type Failure } from "./post-message.js";
import { amendEnvelope, readMessageBody, removeMessage, type Queued } from "./queue.js";

/** Slack takes one message a second and Power BI 120 requests a minute. Teams throttles above four a second. */
export const PAUSE_MS = { slack: 1000, teams: 500, webhook: 0, "power-bi": 500 };

/** A message is set aside after seconds of outright refusals, or over an hour of other failures. */
const SET_ASIDE = {
  refused: { afterFailures: 3, forMinutes: 60 },
  failed: { afterFailures: 12, forMinutes: 15 },
};

export interface Turn {
  /** No attempt starts after this time. */
  deadline: number;
  timeoutMs?: number;
  /** What is left to deliver, in order. */
  queue: Set<Queued>;
  deliveries: number;
  failedDeliveries: number;
}

export const isDue = ({ envelope }: Queued, now: number): boolean => (envelope.asideUntil ?? 0) <= now;

/** Logs and counts a failure, and resolves to whether the message is set aside. */
async function recordFailure({ storage, log, now }: RunContext, queued: Queued, failure: Failure): Promise<boolean> {
  const { destination, monitor, envelope } = queued;
  const about = `${monitor.id}: ${destination.name} did not take message ${envelope.id}. ${failure.reason}`;
  const rule = failure.kind === "unavailable" ? undefined : SET_ASIDE[failure.kind];
  const failures = envelope.failures + 1;
  if (rule && (failures >= rule.afterFailures || envelope.asideUntil !== undefined)) {
    log.error(`${about} Later messages go ahead, and this one is tried again within ${rule.forMinutes} minutes.`);
    await amendEnvelope(storage, queued, { failures, asideUntil: now() + rule.forMinutes * 60_000 });
    return true;
  }
  log.warn(`${about} It will be tried again.`);
  if (rule) await amendEnvelope(storage, queued, { failures });
  return false;
}

/**
 * Goes through a queue once, in order, and resolves to the failure that stopped it. One that is set aside stops nothing.
 *
 * Messages that are set aside keep their place and are tried until one of them fails, so a destination that is back
 * gets everything in order. After that they are tried only if they are due, or share an incident with one that is.
 */
export async function sendRound(context: RunContext, turn: Turn): Promise<Failure | undefined> {
  const { storage, settings, now } = context;
  const dueIncidents = new Set(
    [...turn.queue].flatMap((each) => (isDue(each, now()) ? each.envelope.incidentIds : [])),
  );
  let hasFailed = false;

  for (const queued of turn.queue) {
    const { destination, envelope } = queued;
    if (hasFailed && !isDue(queued, now()) && !envelope.incidentIds.some((id) => dueIncidents.has(id))) continue;
    if (now() > turn.deadline) break;
    const body = await readMessageBody(storage, queued);
    if (body === undefined) {
      turn.queue.delete(queued);
      continue;
    }
    if (turn.deliveries + turn.failedDeliveries > 0) await context.sleep(PAUSE_MS[destination.type]);
    const failure = await postMessage({ settings, now, timeoutMs: turn.timeoutMs }, destination, { ...envelope, body });

    if (failure) {
      turn.failedDeliveries++;
      hasFailed = true;
      const isAside = await recordFailure(context, queued, failure);
      if (!isAside || failure.retryAfterMs) return failure;
    } else {
      turn.deliveries++;
      await removeMessage(storage, queued);
      turn.queue.delete(queued);
    }
  }
  return undefined;
}
