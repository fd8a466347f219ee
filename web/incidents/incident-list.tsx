import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Card } from "./cards.js";
import { IncidentCard } from "./incident-card.js";

interface Props {
  cards: Card[];
  monitors: MonitorSummary[];
  /** How many show until the reader asks for all. */
  atFirst: number;
  isOnItsPage?: boolean;
}

export function IncidentList({ cards, monitors, atFirst, isOnItsPage }: Props): VNode {
  const [showsAll, setShowsAll] = useState(false);
  return (
    <>
      <div class="incidents">
        {(showsAll ? cards : cards.slice(0, atFirst)).map((card) => {
          const monitor = monitors.find(({ id }) => id === card.worst.monitor);
          return <IncidentCard key={card.incidents[0]!.id} {...{ card, monitor, isOnItsPage }} />;
        })}
      </div>
      {cards.length > atFirst && (
        <button class="plain more" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? "Show fewer incidents" : `Show all ${cards.length} incidents`}
        </button>
      )}
    </>
  );
}
