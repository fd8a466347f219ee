import { pack, unpack } from "../../shared/storage/pack.js";
import { mapTables, type Row, type Storage } from "../../shared/storage/table.js";
import type { Chance } from "./chance.js";

export const REPLY_FAULTS = ["412", "429", "500", "503", "lost reply"] as const;
export type ReplyFault = (typeof REPLY_FAULTS)[number];

export interface CrashPoint {
  /** Counts storage writes from 0. */
  write: number;
  when: "before" | "after";
}

/** Decides which faults happen, and counts them, so that a test can tell that each kind was really met. */
export function createFaults(chance: Chance, onlyCrash?: CrashPoint) {
  const faults = {
    on: onlyCrash === undefined,
    writes: 0,
    met: {} as Record<string, number>,
    note: (name: string) => void (faults.met[name] = (faults.met[name] ?? 0) + 1),
    strikes(name: string, odds: number) {
      const strikes = faults.on && chance.happens(odds);
      if (strikes) faults.note(name);
      return strikes;
    },
    replyFault: (isWrite: boolean) =>
      REPLY_FAULTS.find((name) => (isWrite || name !== "412") && faults.strikes(name, isWrite ? 0.025 : 0.008)),
    crashes: (write: number, when: CrashPoint["when"]) =>
      (onlyCrash?.write === write && onlyCrash.when === when) || faults.strikes(`crash ${when} a write`, 0.02),
  };
  return faults;
}

export type Faults = ReturnType<typeof createFaults>;

/** One process's view of storage. Once it has crashed, nothing more that it does gets through. */
export function mortalStorage(storage: Storage, faults: Faults, chance: Chance, life: { crashed: boolean }): Storage {
  async function alive() {
    // Calls take different times, so that two instances interleave differently from seed to seed.
    for (let turns = chance.below(12); turns > 0; turns--) await undefined;
    // This status is neither tried again nor narrowed down, so the run ends, as a dead process's would.
    if (life.crashed) throw Object.assign(new Error("The process has crashed."), { statusCode: 403 });
  }
  return mapTables((name) => ({
    read: (...call) => alive().then(() => storage[name].read(...call)),
    list: (...call) => alive().then(() => storage[name].list(...call)),
    async write(...call) {
      await alive();
      const write = faults.writes++;
      life.crashed ||= faults.crashes(write, "before");
      await alive();
      const written = await storage[name].write(...call);
      life.crashed ||= faults.crashes(write, "after");
      await alive();
      return written;
    },
  }));
}

/** The replies of the faulty proxy, for storage in memory. */
export function faultyReplies(storage: Storage, faults: Faults): Storage {
  async function reply<Result>(isWrite: boolean, call: () => Promise<Result>, refusal?: Result) {
    const fault = faults.replyFault(isWrite);
    if (fault === undefined) return call();
    if (fault === "412" && refusal !== undefined) return refusal;
    if (fault === "lost reply") await call();
    throw Object.assign(new Error(fault), { statusCode: Number(fault) || undefined });
  }
  return mapTables((name) => ({
    read: (...call) => reply(false, () => storage[name].read(...call)),
    list: (...call) => reply(false, () => storage[name].list(...call)),
    write(partition, changes) {
      const conditional = changes.some((change) => "remove" in change || change.etag !== undefined);
      return reply(true, () => storage[name].write(partition, changes), conditional ? false : undefined);
    },
  }));
}

/** Switches the de-duplication off: every bucket forgets which places on the hub it has counted. */
export function withoutDeduplication(storage: Storage): Storage {
  const forget = (row: Row) =>
    row.bulk ? { ...row, bulk: pack({ ...unpack<object>(row.bulk), positions: {} }) } : row;
  const { read, list, write } = storage.aggregates;
  return {
    ...storage,
    aggregates: {
      read: (...call) => read(...call).then((row) => row && forget(row)),
      list: (...call) => list(...call).then((rows) => rows.map(forget)),
      write,
    },
  };
}
