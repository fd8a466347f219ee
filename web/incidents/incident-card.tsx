import type { VNode } from "preact";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { addressOfCard, hrefOf } from "../data/address.js";
import { Badge, Simulated } from "../parts/badge.js";
import { describeState, nameMetrics } from "../words/incident.js";
import { durationOf, momentOf } from "../words/time.js";
import { Actions } from "./actions.js";
import type { Card } from "./cards.js";
import { Findings } from "./findings.js";
import { Reasons } from "./reasons.js";

interface Props {
  card: Card;
  /** Absent once it has been renamed or removed. */
  monitor: MonitorSummary | undefined;
  /** The page names the monitor already. */
  isOnItsPage?: boolean;
  isChosen?: boolean;
}

export function IncidentCard({ card, monitor, isOnItsPage, isChosen }: Props): VNode {
  const { incidents, span, isOpen, worst } = card;
  const subject = isOnItsPage
    ? nameMetrics(card)
    : [worst.group, monitor?.title ?? worst.monitor].filter(Boolean).join(" · ");
  const facts = [
    isOpen ? `Since ${momentOf(span[0])}` : momentOf(span[0]),
    !isOpen && durationOf(span[1] - span[0]),
    worst.kind === "anomaly" && `severity ${worst.severity.toFixed(2)}`,
    incidents.every(({ history }) => history) && "from history",
  ];
  return (
    <article class={`panel incident ${isOpen ? "open" : ""}`} aria-current={isChosen || undefined}>
      <div class="title-row">
        <h3 class="clamped">
          {monitor ? <a href={hrefOf(addressOfCard(card, monitor.stepMs))}>{subject}</a> : subject}
        </h3>
        {worst.simulated && !isOnItsPage && <Simulated />}
        <Badge words={describeState(card)} />
      </div>
      <p class="when">{facts.filter(Boolean).join(" · ")}</p>
      <Findings card={card} monitor={monitor} />
      <Reasons card={card} />
      {(isOpen || isChosen) && <Actions incidents={incidents} />}
    </article>
  );
}
