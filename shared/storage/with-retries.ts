import { NewerFormatError } from "./entity.js";
import { mapTables, type Storage } from "./table.js";

const ATTEMPTS = 4;
const FIRST_DELAY_MS = 100;

export interface StorageUse {
  storageCalls: number;
  storageRetries: number;
}

export function statusOf(error: unknown): number | undefined {
  return (error as { statusCode?: number } | undefined)?.statusCode;
}

/** Whether storage turned a request down for what it holds, so that it always will. A bad key can be a 400 too. */
export function isRefusal(error: unknown): boolean {
  const status = statusOf(error);
  if (status !== 400) return status === 413;
  const { code, message } = error as { code?: string; message?: string };
  return !/Authenticat|Authoriz|Account/.test(`${code} ${message}`);
}

function mayPass(error: unknown): boolean {
  const status = statusOf(error);
  if (status === undefined) return !(error instanceof NewerFormatError);
  return status === 408 || status === 429 || status >= 500;
}

/**
 * Rides out a short fault, and counts calls and retries into `use`. A write whose reply was lost is sent again, which
 * is safe: a conditional one then fails its condition, and any other writes the same bytes.
 */
export function withRetries(storage: Storage, use: StorageUse, sleep: (ms: number) => Promise<void>): Storage {
  async function call<Result>(request: () => Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      use.storageCalls++;
      try {
        return await request();
      } catch (error) {
        if (attempt === ATTEMPTS || !mayPass(error)) throw error;
        use.storageRetries++;
        await sleep(FIRST_DELAY_MS * 3 ** (attempt - 1) * (0.5 + Math.random()));
      }
    }
  }

  return mapTables((name) => ({
    read: (partition, key) => call(() => storage[name].read(partition, key)),
    list: (partition, range) => call(() => storage[name].list(partition, range)),
    write: async (partition, changes) => changes.length === 0 || call(() => storage[name].write(partition, changes)),
  }));
}
