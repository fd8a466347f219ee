import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { counted, readableNumber } from "../../shared/formats/readable.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Overview } from "../../shared/http/overview-types.js";
import { hrefOf } from "../data/address.js";
import { refreshMs, useOverview } from "../data/queries.js";
import { Badge, Simulated } from "../parts/badge.js";
import { hasEvents, NoEvents } from "../parts/no-events.js";
import { HealthNotices, SourceLine } from "../parts/source-line.js";
import { Failure, Loading } from "../parts/states.js";
import { GROUP_WORDS, HEALTH_WORDS, type Tone } from "../words/monitor.js";
import { describeExpectation, floorOf, introduceValue } from "../words/point.js";
import { durationOf, momentOf } from "../words/time.js";
import { Fleet } from "./fleet.js";
import { Sparkline } from "./sparkline.js";

const FEW_GROUPS = 6;
const MANY_GROUPS = 50;

interface Props {
  monitor: MonitorSummary;
  overview: Overview;
}

function Tiles({ monitor, overview }: Props): VNode {
  return (
    <div class="tiles">
      {overview.worst[0]?.sparklines.map((data, index) => (
        <a class="tile" href={hrefOf({ monitor: monitor.id, metric: data.metric })}>
          <span class="name">{data.metric}</span>
          <span>
            {data.latest?.isAnomaly && <small>{introduceValue(data.latest)} </small>}
            <strong class={data.latest?.isAnomaly ? "unusual" : ""}>{readableNumber(data.latest?.value)}</strong>{" "}
            <small>{data.latest ? describeExpectation(data.latest, monitor.metrics[index]) : "no value yet"}</small>
          </span>
          <Sparkline data={data} floor={floorOf(monitor.metrics[index])} />
        </a>
      ))}
    </div>
  );
}

/** A monitor that cannot see, or whose data has ended, is never called normal. */
function describeState({ health }: MonitorSummary, { groups, isPast }: Overview): [string, Tone] {
  const { state } = groups[0]!;
  if (state === "incident") return GROUP_WORDS.incident;
  if (health.message !== null) return HEALTH_WORDS[health.state];
  return GROUP_WORDS[isPast ? "silent" : state];
}

function describeReach({ from, to, isPast, groups, worst }: Overview): string {
  const length = durationOf(Date.parse(to) - Date.parse(from));
  const reach = isPast ? `The ${length} up to the last event, ${momentOf(to)}` : `Last ${length}`;
  return groups.length > worst.length
    ? `${reach} · worst ${worst.length} of ${counted(groups.length, "group")}`
    : reach;
}

export function MonitorCard({ monitor }: Pick<Props, "monitor">): VNode {
  const [limit, setLimit] = useState(FEW_GROUPS);
  const { data: overview, error } = useOverview(monitor, limit, refreshMs([monitor]));
  const isFilled = overview !== undefined && hasEvents(overview);
  const Body = monitor.groupBy === null ? Tiles : Fleet;
  return (
    <article class="panel monitor-card">
      <header>
        <div class="title-row">
          <h3>
            <a href={hrefOf({ monitor: monitor.id })}>{monitor.title}</a>
          </h3>
          {isFilled && <Badge words={error ? ["Out of date", "warn"] : describeState(monitor, overview)} />}
          {monitor.simulated && <Simulated />}
        </div>
        <SourceLine monitor={monitor} />
        <HealthNotices monitor={monitor} />
      </header>
      {error && !isFilled ? (
        <Failure what="this monitor" error={error} />
      ) : !overview ? (
        <Loading label={monitor.title} />
      ) : !isFilled ? (
        <NoEvents monitor={monitor} />
      ) : (
        <>
          <Body monitor={monitor} overview={overview} />
          <footer>
            {error?.message ?? describeReach(overview)}
            {overview.groups.length > FEW_GROUPS && (
              <button class="plain" onClick={() => setLimit(limit === FEW_GROUPS ? MANY_GROUPS : FEW_GROUPS)}>
                {limit === FEW_GROUPS ? "Show more" : "Show fewer"}
              </button>
            )}
          </footer>
        </>
      )}
    </article>
  );
}
