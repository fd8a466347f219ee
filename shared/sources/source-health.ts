import { MINUTE_MS } from "../detection/durations.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { readDocument, updateDocument, type Place } from "../storage/documents.js";
import { describeError } from "../telemetry/describe-error.js";
import { readBudget } from "./budget.js";
import { cursorPlace } from "./cursor.js";
import { shareBudget } from "./sampling/share-budget.js";
import { SourceError } from "./source-error.js";

/** How a polled source is doing. Times are ISO 8601. */
export interface SourceHealth {
  state: "starting" | "ok" | "rate-limited" | "out-of-budget" | "failing";
  /** For any state but `ok` and `starting`: what is wrong and what to do, in a sentence. */
  message: string | null;
  /** When the source last stopped being `ok`, if it is not. */
  troubleSince: string | null;
  lastSuccessAt: string | null;
  /** Today's posts and requests for counts, for a source that is paid by the post. */
  budget: { limit: number; used: number } | null;
  /** While posts are counted and sampled: about what part of them is read, from 0 to 1, and how often they are counted. */
  sampling: { share: number; countMinutes: number } | null;
}

type StoredHealth = Omit<SourceHealth, "budget" | "sampling">;

function healthPlace({ storage }: Pick<RunContext, "storage">, monitor: Monitor): Place<StoredHealth> {
  const initial: StoredHealth = { state: "starting", message: null, troubleSince: null, lastSuccessAt: null };
  return { table: storage.state, partition: storageKey(monitor), key: "source", initial };
}

/** Resolves to null for a monitor whose events are pushed. */
export async function readSourceHealth(
  context: Pick<RunContext, "storage" | "now">,
  monitor: Monitor,
): Promise<SourceHealth | null> {
  if (monitor.pollMs === undefined) return null;
  const [health, budget] = await Promise.all([
    readDocument(healthPlace(context, monitor)),
    readBudget(context, monitor),
  ]);
  const cursor = budget && (await readDocument(cursorPlace(context.storage, monitor)));
  if (!budget || !cursor?.sampling?.isOn) return { ...health, budget, sampling: null };
  const { sampleShare, everyMs } = shareBudget(monitor, cursor.pace, context.now(), budget.limit - budget.used);
  return { ...health, budget, sampling: { share: sampleShare, countMinutes: everyMs / MINUTE_MS } };
}

function describeFailure(error: unknown): Pick<SourceHealth, "state" | "message"> {
  if (error instanceof SourceError) return { state: error.state, message: error.message };
  const message = `Events cannot be passed on, and reading carries on where it stopped. Check the hub and the storage: ${describeError(error)}`;
  return { state: "failing", message };
}

/** Stores how a poll ended, which is well unless there is an `error`, and logs a change. */
export async function recordHealth(context: RunContext, monitor: Monitor, error?: unknown): Promise<void> {
  const now = new Date(context.now()).toISOString();
  const failure = error === undefined ? undefined : describeFailure(error);
  let before: StoredHealth | undefined;
  try {
    await updateDocument(healthPlace(context, monitor), (health): StoredHealth => {
      before ??= health;
      if (failure === undefined) return { state: "ok", message: null, troubleSince: null, lastSuccessAt: now };
      if (health.message === failure.message) return health;
      return { ...health, ...failure, troubleSince: health.troubleSince ?? now };
    });
  } finally {
    if (failure && failure.message !== before?.message) {
      context.log[failure.state === "failing" ? "error" : "warn"](`${monitor.id}: ${failure.message}`);
    }
  }
  if (!failure && before?.troubleSince) context.log.info(`${monitor.id}: the source is being read again.`);
}
