import type { VNode } from "preact";
import { counted } from "../../shared/formats/readable.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { loadIncidents, MOST_INCIDENTS, refreshMs } from "../data/queries.js";
import { usePolling } from "../data/use-polling.js";
import { toCards } from "../incidents/cards.js";
import { IncidentList } from "../incidents/incident-list.js";
import { Icon, type IconName } from "../parts/icon.js";
import { Notice, OutOfDate } from "../parts/states.js";
import type { Tone } from "../words/monitor.js";
import { MonitorCard } from "./monitor-card.js";

const RECENT_CARDS = 6;
/** Enough to fill those cards, when each has several metrics. */
const RECENT_INCIDENTS = 5 * RECENT_CARDS;

function headline(open: number | undefined, isCutOff: boolean, troubled: number): [string, Tone, IconName] {
  if (open === undefined) return ["Overview", "quiet", "pulse"];
  if (isCutOff) return [`${open} or more open incidents`, "bad", "alert"];
  if (open > 0) return [counted(open, "open incident"), "bad", "alert"];
  // A monitor that cannot see has no incidents either, which is no good news.
  if (troubled > 0) return [`${counted(troubled, "monitor needs", "monitors need")} attention`, "warn", "alert"];
  return ["No open incidents", "good", "check"];
}

export function OverviewPage({ monitors }: { monitors: MonitorSummary[] }): VNode {
  const { data, error } = usePolling({
    question: "incidents",
    load: () =>
      Promise.all([loadIncidents({ state: "open" }), loadIncidents({ state: "resolved", limit: RECENT_INCIDENTS })]),
    everyMs: refreshMs(monitors),
    // An app that has just started is about to find its first ones in the backfill.
    isUnsettled: (lists) => lists.flat().length === 0,
  });
  const cards = toCards(data?.flat() ?? []);
  // Acknowledging leaves the order alone, so that no card moves from under the pointer.
  const open = cards.filter(({ isOpen }) => isOpen).sort((a, b) => b.worst.severity - a.worst.severity);
  const ended = cards.filter(({ isOpen }) => !isOpen).slice(0, RECENT_CARDS);
  const isTroubled = ({ health }: MonitorSummary): boolean => health.message !== null;
  const urgency = (monitor: MonitorSummary): number =>
    open.some(({ worst }) => worst.monitor === monitor.id) ? 2 : Number(isTroubled(monitor));
  const [title, tone, icon] = headline(
    data && !error ? open.length : undefined,
    data?.[0].length === MOST_INCIDENTS,
    monitors.filter(isTroubled).length,
  );

  return (
    <>
      <div class="headline">
        <span class={`emblem ${tone}`}>
          <Icon name={icon} />
        </span>
        <div>
          <h1 aria-live="polite">{title}</h1>
          <p>Watching {counted(monitors.length, "monitor")}</p>
        </div>
      </div>
      {data ? (
        <OutOfDate error={error} />
      ) : (
        error && <Notice tone="warn">Could not load the incidents. {error.message}</Notice>
      )}
      {open.length > 0 && (
        <section aria-labelledby="open">
          <h2 id="open" class="unseen">
            Open incidents
          </h2>
          <IncidentList cards={open} monitors={monitors} atFirst={3} />
        </section>
      )}
      <section aria-labelledby="monitors">
        <h2 id="monitors">Monitors</h2>
        {monitors
          .toSorted((a, b) => urgency(b) - urgency(a))
          .map((monitor) => (
            <MonitorCard key={monitor.id} monitor={monitor} />
          ))}
      </section>
      {ended.length > 0 && (
        <section aria-labelledby="ended">
          <h2 id="ended">Recently ended</h2>
          <IncidentList cards={ended} monitors={monitors} atFirst={RECENT_CARDS} />
        </section>
      )}
    </>
  );
}
