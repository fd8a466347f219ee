// A monitor has one partition of the alerts table. Every transaction that changes an incident or adds a message also
// rewrites the ledger under its ETag, so a run that started from an outdated view can write nothing.
import { storageKey, type Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { MAX_CONFLICTS } from "../storage/documents.js";
import { pack, unpack } from "../storage/pack.js";
import type { Change, Row, Storage } from "../storage/table.js";
import { digest } from "./incident-rows.js";
import type { Incident } from "./incident.js";

const LEDGER_KEY = "ledger";

export interface Ledger {
  revision: number;
  /** The time of the last write. It never goes back, whatever an instance's clock says. */
  writtenAt: number;
  /** The detection run that incidents and messages were last brought into line with. */
  caughtUpWith: number | null;
  /** The last row of due alerts that has been turned into messages. */
  composedThrough: string;
  /** For each row of fresh verdicts that is not yet removed: how many of its points have been queued for Power BI. */
  pushed: Record<string, number>;
  /** When each snoozed series may alert again. */
  snoozes: Record<string, number>;
  /** The threads that can no longer be cleared, because one of their incidents ended without being over. */
  heldThreads: string[];
}

export interface OpenLedger {
  /** As last read or written. */
  value: Ledger;
  /** Makes up to 99 changes together with the ledger's. */
  commit(changes: readonly Change[], fields?: Partial<Ledger>): Promise<void>;
}

class Conflict extends Error {}

function fromRow(row: Row | undefined): Ledger {
  const empty = { revision: 0, writtenAt: 0, caughtUpWith: null, composedThrough: "", pushed: {}, snoozes: {} };
  return { ...empty, heldThreads: [], ...(row && unpack<Partial<Ledger>>(row.body)) };
}

export async function readLedger(storage: Storage, monitor: Monitor): Promise<Ledger> {
  return fromRow(await storage.alerts.read(storageKey(monitor), LEDGER_KEY));
}

/** For the keys of rows that the next commit adds: it sorts as the commits do. */
export const nextRevisionKey = ({ revision }: Ledger): string => String(revision + 1).padStart(12, "0");

export const snoozeKey = ({ kind, metric, group }: Incident): string => digest([kind, metric, group], 16);

export function snoozedUntil({ snoozes }: Ledger, incident: Incident, now: number): string | null {
  const until = snoozes[snoozeKey(incident)] ?? 0;
  return until > now ? new Date(until).toISOString() : null;
}

async function openLedger({ storage, now }: RunContext, partition: string): Promise<OpenLedger> {
  let row = await storage.alerts.read(partition, LEDGER_KEY);
  const ledger: OpenLedger = {
    value: fromRow(row),
    async commit(changes, fields) {
      const { revision, writtenAt } = ledger.value;
      // A write does not tell the row's new ETag, so a second one has to look it up.
      if (fromRow(row).revision !== revision) row = await storage.alerts.read(partition, LEDGER_KEY);
      if (fromRow(row).revision !== revision) throw new Conflict();
      const next = { ...ledger.value, ...fields, revision: revision + 1, writtenAt: Math.max(writtenAt, now()) };
      const own = { key: LEDGER_KEY, body: pack(next), etag: row?.etag ?? null };
      if (!(await storage.alerts.write(partition, [own, ...changes]))) throw new Conflict();
      ledger.value = next;
    },
  };
  return ledger;
}

/** Runs `work` until no other run gets in between. It starts over each time, so it must read all that it relies on. */
export async function withLedger<Result>(
  context: RunContext,
  monitor: Monitor,
  work: (ledger: OpenLedger) => Promise<Result>,
): Promise<Result> {
  for (let conflicts = 1; conflicts <= MAX_CONFLICTS; conflicts++) {
    try {
      return await work(await openLedger(context, storageKey(monitor)));
    } catch (error) {
      if (!(error instanceof Conflict)) throw error;
      await context.sleep(Math.random() * 100 * conflicts);
    }
  }
  throw new Error(`The incidents of ${monitor.id} kept changing under ${MAX_CONFLICTS} attempts to update them.`);
}
