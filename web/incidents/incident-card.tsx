import type { VNode } from "preact";
import type { Incident } from "../../shared/incidents/incident.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { addressOfIncident, hrefOf } from "../data/address.js";
import { Badge, Simulated } from "../parts/badge.js";
import { durationOf, momentOf } from "../words/time.js";
import { Actions } from "./actions.js";
import { Reason } from "./reason.js";

interface Props {
  incident: Incident;
  monitor: MonitorSummary;
  /** The page names the monitor already. */
  isOnItsPage?: boolean;
  isChosen?: boolean;
}

export function IncidentCard({ incident, monitor, isOnItsPage, isChosen }: Props): VNode {
  const { state, start, end, group, metric, kind, severity, history } = incident;
  const subject = isOnItsPage ? (metric ?? kind) : [monitor.title, group].filter(Boolean).join(" · ");
  const facts = [
    end === null ? `Since ${momentOf(start)}` : momentOf(start),
    end !== null && durationOf(Date.parse(end) - Date.parse(start)),
    kind === "anomaly" && `severity ${severity.toFixed(2)}`,
    history && "from history",
  ];
  return (
    <article class={`panel incident ${state}`} aria-current={isChosen || undefined}>
      <div class="title-row">
        <h3>
          <a class="clamped" href={hrefOf(addressOfIncident(incident, monitor.stepMs))}>
            {subject}
          </a>
        </h3>
        {incident.simulated && !isOnItsPage && <Simulated />}
        <Badge words={state === "open" ? ["Open", "bad"] : ["Resolved", "quiet"]} />
      </div>
      <p class="when">{facts.filter(Boolean).join(" · ")}</p>
      <Reason incident={incident} monitor={monitor} />
      {(state === "open" || isChosen) && <Actions incident={incident} />}
    </article>
  );
}
