import { storageKey, type Monitor } from "../monitors/monitor.js";
import type { FreshVerdicts } from "../verdicts/fresh-verdicts.js";
import type { Destination } from "./destinations/choose-destinations.js";
import { powerBiBodies, powerBiRow } from "./destinations/power-bi.js";
import { digest } from "../incidents/incident-rows.js";
import type { Ledger, OpenLedger } from "../incidents/ledger.js";
import { messageRows } from "./outbox.js";

/** Requests are at least half full on average, so this much stays within a transaction's 100 rows. */
const BYTES_PER_COMMIT = 500_000;

export interface RowQueue {
  add(fresh: FreshVerdicts): Promise<void>;
  /** Stores the rows that are left, once all fresh verdicts have been added, together with other fields of the ledger. */
  commit(fields: Partial<Ledger>): Promise<void>;
}

/**
 * Queues each new live verdict for Power BI. Rows there can only be added, so one that is read again adds none, and
 * neither does an early warning.
 */
export function createRowQueue(
  monitor: Monitor,
  ledger: OpenLedger,
  destinations: readonly Destination[],
  now: number,
): RowQueue {
  const models = destinations.filter(({ type }) => type === "power-bi");
  const pushed: Ledger["pushed"] = {};
  let rows: string[] = [];
  let bytes = 0;

  async function flush(fields: Partial<Ledger>): Promise<void> {
    const messages = powerBiBodies(rows).flatMap((body) =>
      models.map(({ key }) => ({
        id: digest([storageKey(monitor), key, body], 32),
        destination: key,
        incidentIds: [],
        body,
      })),
    );
    await ledger.commit(messageRows(ledger.value, now, messages), fields);
    rows = [];
    bytes = 0;
  }

  return {
    async add({ key, points }) {
      if (models.length === 0) return;
      pushed[key] = ledger.value.pushed[key] ?? 0;
      for (const point of points.slice(pushed[key])) {
        pushed[key]++;
        if (!point.live || point.partial || point.isAnomaly === null) continue;
        rows.push(powerBiRow(monitor, point));
        bytes += Buffer.byteLength(rows.at(-1)!) * models.length;
        if (bytes > BYTES_PER_COMMIT) await flush({ pushed: { ...ledger.value.pushed, ...pushed } });
      }
    },
    // The counts of rows that have been removed are dropped here.
    commit: (fields) => flush({ ...fields, pushed }),
  };
}
