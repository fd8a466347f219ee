import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { readableNumber } from "../../shared/formats/readable.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Incident } from "../../shared/incidents/incident.js";
import type { Point } from "../../shared/series/point.js";
import { bucketName } from "../words/monitor.js";
import { describeExpectation, describeMove } from "../words/point.js";
import { clockOf, DAY_MS, dayOf, HOUR_MS, momentOf } from "../words/time.js";
import type { Card } from "./cards.js";

/** A long incident of one metric can overlap dozens of another. */
const AT_FIRST = 4;

interface Props {
  card: Card;
  monitor: MonitorSummary | undefined;
}

function describeTime({ timestamp, partial }: Point, { span }: Card, monitor: MonitorSummary): string {
  const time = Date.parse(timestamp);
  const isFirstDay = dayOf(time) === dayOf(span[0]) && monitor.stepMs < DAY_MS;
  const moment = (isFirstDay ? clockOf : momentOf)(time);
  if (!partial) return `${isFirstDay ? "at" : "on"} ${moment}`;
  const isRunning = Date.now() < time + monitor.stepMs;
  if (isRunning && monitor.stepMs === HOUR_MS) return "so far this hour";
  return `${isRunning ? "so far " : ""}in the ${bucketName(monitor)} from ${moment}`;
}

/** Says what the incident's summary says, but in the reader's time zone. */
function Finding({ incident: { peak, summary }, card, monitor }: Props & { incident: Incident }): VNode {
  if (peak === null || monitor === undefined) return <p>{summary}</p>;
  const metric = monitor.metrics.find(({ name }) => name === peak.metric);
  return (
    <p>
      {peak.metric} {describeMove(peak)} <strong>{readableNumber(peak.value)}</strong>{" "}
      {describeTime(peak, card, monitor)}, {describeExpectation(peak, metric)}
    </p>
  );
}

/** What each of a card's incidents found, and how it ended. Open ones come first. */
export function Findings({ card, monitor }: Props): VNode {
  const [showsAll, setShowsAll] = useState(false);
  const incidents = card.incidents.toSorted((a, b) => Number(b.state === "open") - Number(a.state === "open"));
  return (
    <>
      <ul class="findings">
        {(showsAll ? incidents : incidents.slice(0, AT_FIRST)).map((incident) => (
          <li key={incident.id}>
            <Finding {...{ incident, card, monitor }} />
            {incident.ending && <p class="ending">{incident.ending}</p>}
          </li>
        ))}
      </ul>
      {incidents.length > AT_FIRST && (
        <button class="plain more" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? "Show fewer" : `Show ${incidents.length - AT_FIRST} more`}
        </button>
      )}
    </>
  );
}
