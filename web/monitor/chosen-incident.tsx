import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { goTo } from "../data/address.js";
import type { Card } from "../incidents/cards.js";
import { IncidentCard } from "../incidents/incident-card.js";

interface Props {
  card: Card;
  monitor: MonitorSummary;
  /** The group whose charts are shown. */
  group: string | null;
}

/** The card of the incident that the address names. It takes the focus, since the link that led here is gone. */
export function ChosenIncident({ card, monitor, group }: Props): VNode {
  const section = useRef<HTMLElement>(null);
  useEffect(() => {
    const own = card.worst.group;
    if (own !== null && own !== group) goTo({ group: own }, "replace");
    section.current!.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, []);

  return (
    <section ref={section} tabIndex={-1} aria-labelledby="chosen">
      <h2 id="chosen" class="unseen">
        This incident
      </h2>
      <IncidentCard card={card} monitor={monitor} isOnItsPage isChosen />
    </section>
  );
}
