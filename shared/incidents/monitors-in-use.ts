// A monitor that is renamed, removed, or given another bucket length or grouping leaves its partition behind, with
// open incidents in it. So there is a row for each partition in use, which holds the monitor and with it its destinations.
import { WEEK_MS } from "../detection/durations.js";
import { storageKey, type Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { pack, unpack } from "../storage/pack.js";
import { withPrefix } from "../storage/table.js";
import { digest } from "./incident-rows.js";

const PARTITION = "~monitors";
const USES = withPrefix("use_");

/**
 * During a deployment, old and new instances each take the other's monitors for removed. So a partition stays in use,
 * or retired, for at least this long.
 */
const OVERLAP_MS = 5 * 60_000;
/** For this long a former monitor's last messages are delivered, and the incidents that they are about are listed. */
const REMEMBERED_MS = WEEK_MS;

interface Use {
  monitor: Monitor;
  retired: boolean;
  /** When it was taken into use, or retired. */
  since: number;
}

type StoredUse = Use & { etag: string };

const keyOf = (monitor: Monitor): string => USES.from + digest([storageKey(monitor)], 32);

async function readUses({ storage }: Pick<RunContext, "storage">): Promise<Map<string, StoredUse>> {
  const rows = await storage.alerts.list(PARTITION, USES);
  return new Map(rows.map(({ key, etag, body }) => [key, { ...unpack<Use>(body), etag }]));
}

/** The monitors that were retired lately, as they last were. */
export async function formerMonitors(context: Pick<RunContext, "storage" | "monitors">): Promise<Monitor[]> {
  const uses = await readUses(context);
  for (const monitor of context.monitors) uses.delete(keyOf(monitor));
  return [...uses.values()].filter(({ retired }) => retired).map(({ monitor }) => monitor);
}

/** Without X's credentials `dev` simulates such a monitor, which has not changed for all that. */
function hasStandIn({ settings, monitors }: RunContext, { id, source }: Monitor): boolean {
  const isSimulated = monitors.some((monitor) => monitor.id === id && monitor.simulated);
  return settings.local !== undefined && source.type.split("-")[0] === "x" && isSimulated;
}

/**
 * Records this instance's monitors as in use, and retires the others. `current` lacks those that a newer instance has
 * just retired.
 */
export async function reviewMonitors(context: RunContext): Promise<{ current: Monitor[]; former: Monitor[] }> {
  const { storage, settings, monitors } = context;
  // A replay's configuration says nothing of what is being watched.
  if (settings.local === "replay") return { current: monitors, former: [] };
  const now = context.now();
  const uses = await readUses(context);
  // One process at a time has a local data folder.
  const mayChange = ({ since }: Use): boolean => settings.local !== undefined || now - since >= OVERLAP_MS;
  const write = (use: Use, before?: StoredUse): Promise<boolean> =>
    storage.alerts.write(PARTITION, [{ key: keyOf(use.monitor), body: pack(use), etag: before?.etag ?? null }]);

  const current: Monitor[] = [];
  for (const monitor of monitors) {
    const use = uses.get(keyOf(monitor));
    uses.delete(keyOf(monitor));
    if (use?.retired && !mayChange(use)) continue;
    current.push(monitor);
    const isInUse = use?.retired === false;
    if (isInUse && JSON.stringify(use.monitor) === JSON.stringify(monitor)) continue;
    await write({ monitor, retired: false, since: isInUse ? use.since : now }, use);
  }

  const former: Monitor[] = [];
  for (const [key, use] of uses) {
    const { monitor, retired, since } = use;
    if (retired && now - since > REMEMBERED_MS) await storage.alerts.write(PARTITION, [{ key, remove: true }]);
    else if (retired) former.push(monitor);
    else if (mayChange(use) && !hasStandIn(context, monitor)) {
      if (await write({ monitor, retired: true, since: now }, use)) former.push(monitor);
    }
  }
  return { current, former };
}
