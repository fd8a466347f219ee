import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { goTo, type Address } from "../data/address.js";
import { useOverview } from "../data/queries.js";
import { Simulated } from "../parts/badge.js";
import { Icon } from "../parts/icon.js";
import { hasEvents, NoEvents } from "../parts/no-events.js";
import { HealthNotices, SourceLine } from "../parts/source-line.js";
import { Failure, Loading } from "../parts/states.js";
import { SeriesView } from "./series-view.js";

/** Here the overview only fills the picker and tells where the data ends, and ranking a fleet is the dearest read. */
const OVERVIEW_MS = 60_000;

export function MonitorPage({ monitor, place }: { monitor: MonitorSummary; place: Address }): VNode {
  const { data: overview, error } = useOverview(monitor, 0, OVERVIEW_MS);
  const group = monitor.groupBy === null ? null : (place.group ?? overview?.groups[0]?.group ?? null);
  const isFullyNamed = place.span !== undefined && (monitor.groupBy === null || group !== null);

  // The worst group is shown by default, and stays while another becomes worse.
  useEffect(() => {
    if (group !== null && !place.group) goTo({ group }, "replace");
  }, [group, place.group]);

  return (
    <>
      <header class="page-head">
        <a class="back" href="#/">
          <Icon name="left" />
          Overview
        </a>
        <div class="title-row">
          <h1>{monitor.title}</h1>
          {monitor.simulated && <Simulated />}
        </div>
        <SourceLine monitor={monitor} />
        <HealthNotices monitor={monitor} />
      </header>
      {isFullyNamed || (overview && (hasEvents(overview) || place.incident)) ? (
        <SeriesView monitor={monitor} overview={overview} group={group} place={place} />
      ) : overview || error ? (
        <div class="panel">
          {error ? <Failure what="this monitor" error={error} /> : <NoEvents monitor={monitor} />}
        </div>
      ) : (
        <Loading label={monitor.title} count={monitor.metrics.length} />
      )}
    </>
  );
}
