import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Incident } from "../../shared/incidents/incident.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { goTo } from "../data/address.js";
import { IncidentCard } from "../incidents/incident-card.js";

interface Props {
  incident: Incident;
  monitor: MonitorSummary;
  /** The group whose charts are shown. */
  group: string | null;
}

/** The incident that the address names. It takes the focus, since the link that led here is gone. */
export function ChosenIncident({ incident, monitor, group }: Props): VNode {
  const section = useRef<HTMLElement>(null);
  useEffect(() => {
    if (incident.group !== null && incident.group !== group) goTo({ group: incident.group }, "replace");
    section.current!.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, []);

  return (
    <section ref={section} tabIndex={-1} aria-labelledby="chosen">
      <h2 id="chosen" class="unseen">
        This incident
      </h2>
      <IncidentCard incident={incident} monitor={monitor} isOnItsPage isChosen />
    </section>
  );
}
