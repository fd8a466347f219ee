import type { RunContext } from "../../series/run-context.js";
import type { Failure } from "../destinations/adapter.js";
import { ADAPTERS } from "../destinations/adapters.js";
import { amendEnvelope, keepBodies, readBodies, type Queued } from "./queue.js";
import { sendMessage } from "./send-message.js";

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

/** Sends a message's bodies until one fails or the turn is over, and takes it off the queue after the last. */
async function sendBodies(context: RunContext, turn: Turn, queued: Queued): Promise<Failure | undefined> {
  const { storage, settings, log, now } = context;
  const { destination, monitor, envelope } = queued;
  const { id } = envelope;
  const warn = (fault: string): void => log.warn(`${monitor.id}: ${destination.name} took message ${id}. ${fault}`);
  const bodies = await readBodies(storage, queued);
  while (bodies.length > 0) {
    if (turn.deliveries + turn.failedDeliveries > 0) await context.sleep(ADAPTERS[destination.type].pauseMs);
    const sending = { id, body: bodies.shift()!, now, warn, timeoutMs: turn.timeoutMs };
    const failure = await sendMessage(settings, destination, sending);
    turn[failure ? "failedDeliveries" : "deliveries"]++;
    if (failure) return failure;
    await keepBodies(storage, queued, bodies);
    if (bodies.length > 0 && now() > turn.deadline) return undefined;
  }
  turn.queue.delete(queued);
  return undefined;
}

/**
 * Goes through a queue once, in order, and resolves to the failure that stopped it. One that is set aside stops nothing.
 *
 * Messages that are set aside keep their place and are tried until one of them fails, so a destination that is back
 * gets everything in order. After that they are tried only if they are due, or share an incident with one that is.
 */
export async function sendRound(context: RunContext, turn: Turn): Promise<Failure | undefined> {
  const { storage, now } = context;
  const dueIncidents = new Set(
    [...turn.queue].flatMap((each) => (isDue(each, now()) ? each.envelope.incidentIds : [])),
  );
  const passed: Queued[] = [];

  for (const queued of turn.queue) {
    if (now() > turn.deadline) break;
    const ids = new Set(queued.envelope.incidentIds);
    const isWanted = isDue(queued, now()) || [...ids].some((id) => dueIncidents.has(id));
    if (passed.length > 0 && !isWanted) {
      passed.push(queued);
      continue;
    }
    const opening =
      ADAPTERS[queued.destination.type].needsOpening &&
      passed.find(({ envelope }) => envelope.incidentIds.some((id) => ids.has(id)));
    if (opening) {
      await amendEnvelope(storage, queued, { asideUntil: opening.envelope.asideUntil });
    } else {
      const failure = await sendBodies(context, turn, queued);
      if (!failure) continue;
      const isAside = await recordFailure(context, queued, failure);
      if (!isAside || failure.retryAfterMs) return failure;
    }
    passed.push(queued);
  }
  return undefined;
}
