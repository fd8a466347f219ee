import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Incident } from "../../shared/incidents/incident.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { IncidentCard } from "./incident-card.js";

/** Acknowledging leaves the order alone, so that no card moves from under the pointer. */
export function worstFirst(incidents: readonly Incident[]): Incident[] {
  return incidents.toSorted((a, b) => b.severity - a.severity);
}

interface Props {
  incidents: Incident[];
  monitors: MonitorSummary[];
  /** How many show until the reader asks for all. */
  atFirst: number;
  isOnItsPage?: boolean;
}

export function IncidentList({ incidents, monitors, atFirst, isOnItsPage }: Props): VNode {
  const [showsAll, setShowsAll] = useState(false);
  return (
    <>
      <div class="incidents">
        {(showsAll ? incidents : incidents.slice(0, atFirst)).map((incident) => {
          const monitor = monitors.find(({ id }) => id === incident.monitor);
          return monitor && <IncidentCard key={incident.id} {...{ incident, monitor, isOnItsPage }} />;
        })}
      </div>
      {incidents.length > atFirst && (
        <button class="plain more" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? "Show fewer incidents" : `Show all ${incidents.length} incidents`}
        </button>
      )}
    </>
  );
}
