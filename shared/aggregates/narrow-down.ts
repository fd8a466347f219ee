// The trigger retries a failed batch without limit. That outlasts any outage, but a failure that comes back every time
// would block the partition for ever, so such a failure is traced to its events instead.
import { mapTables, type Storage } from "../storage/table.js";
import { isRefusal } from "../storage/with-retries.js";

/** With this many failures in a row the fault is not in a few events, and trying each alone would take too long. */
const MAX_FAILURES_IN_A_ROW = 64;

const passing = new WeakSet<object>();

/** Throws an error as one that the trigger has to retry. */
export function retryLater(error: unknown): never {
  const thrown = error instanceof Error ? error : new Error(String(error));
  passing.add(thrown);
  throw thrown;
}

/** Storage whose failures are all retried, be they outages, bad credentials or a newer format, but for its refusals. */
export function markingOutages(storage: Storage): Storage {
  async function call<Result>(request: () => Promise<Result>): Promise<Result> {
    try {
      return await request();
    } catch (error) {
      if (isRefusal(error)) throw error;
      retryLater(error);
    }
  }
  return mapTables((name) => ({
    read: (partition, key) => call(() => storage[name].read(partition, key)),
    list: (partition, range) => call(() => storage[name].list(partition, range)),
    write: (partition, changes) => call(() => storage[name].write(partition, changes)),
  }));
}

/** Lets outages and lost races through. What is left is a refusal by storage, a damaged row or a bug of ours. */
export function rethrowIfPassing(error: unknown): void {
  if (error instanceof Error && (passing.has(error) || error.message.includes("kept changing under"))) throw error;
}

/**
 * Attempts some items together, and after a failure that a retry cannot mend each half of them, in order. `attempt`
 * has to be idempotent. Resolves to the items that went through; `giveUp` has been told of the others.
 */
export async function narrowDown<Item>(
  items: readonly Item[],
  attempt: (part: readonly Item[]) => Promise<unknown>,
  giveUp: (part: readonly Item[], error: unknown) => Promise<void>,
): Promise<readonly Item[]> {
  let failures = 0;
  async function tryPart(part: readonly Item[]): Promise<readonly Item[]> {
    try {
      await attempt(part);
      failures = 0;
      return part;
    } catch (error) {
      rethrowIfPassing(error);
      if (++failures > MAX_FAILURES_IN_A_ROW || part.length === 1) return giveUp(part, error).then(() => []);
    }
    const half = part.length >>> 1;
    return (await tryPart(part.slice(0, half))).concat(await tryPart(part.slice(half)));
  }
  return items.length === 0 ? items : tryPart(items);
}
