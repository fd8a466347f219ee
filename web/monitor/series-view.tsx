import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { goTo } from "../data/address.js";
import type { Span } from "../data/queries.js";
import { toCards } from "../incidents/cards.js";
import { IncidentList } from "../incidents/incident-list.js";
import { Blank, Failure, Loading, Notice, OutOfDate } from "../parts/states.js";
import { SensitivityPanel } from "../preview/sensitivity-panel.js";
import { usePreview } from "../preview/use-preview.js";
import { momentOf } from "../words/time.js";
import { ChosenIncident } from "./chosen-incident.js";
import { findView } from "./find-view.js";
import { GroupPicker } from "./group-picker.js";
import { Legend, MetricPanel } from "./metric-panel.js";
import { RangeBar } from "./range-bar.js";
import { fitSpan } from "./ranges.js";
import { useSeries, type SeriesChoice } from "./use-series.js";

const INCIDENTS_AT_FIRST = 5;

export function SeriesView(props: SeriesChoice): VNode {
  const { monitor, overview, group, place } = props;
  const view = findView(monitor.stepMs, overview, group, place);
  const { data: loaded, error, isStale } = useSeries(props);
  // One group's data must never stand under another's name, even for a moment.
  const data = loaded?.group === group ? loaded : undefined;
  const span = data && !isStale ? data.span : view.span;

  const [sensitivity, setSensitivity] = useState(monitor.sensitivity);
  useEffect(() => setSensitivity(monitor.sensitivity), [monitor.sensitivity]);
  const preview = usePreview(monitor, { group, span: data?.span ?? span, points: data?.points }, sensitivity);

  const cards = toCards(data?.incidents ?? []);
  const chosen = cards.find(({ incidents }) => incidents.some(({ id }) => id === place.incident));
  // On a phone the list is below all the charts, which is too far down for what is still going on.
  const first = chosen ? [chosen] : cards.filter(({ isOpen }) => isOpen);
  const others = cards.filter((card) => !first.includes(card));
  const highlight: Span | undefined = chosen && [chosen.span[0], Math.min(chosen.span[1], span[1])];
  const metrics = useMemo(
    () => monitor.metrics.toSorted((a, b) => Number(b.name === place.metric) - Number(a.name === place.metric)),
    [monitor, place.metric],
  );
  const onZoom = (wanted: Span): void => goTo({ span: fitSpan(wanted, monitor.stepMs, view.limit), range: undefined });

  return (
    <>
      <div class="toolbar">
        {monitor.groupBy !== null && (
          <GroupPicker
            label={monitor.groupBy}
            groups={overview?.groups ?? []}
            chosen={group ?? ""}
            onChoose={(next) => goTo({ group: next, incident: undefined })}
          />
        )}
        <RangeBar {...view} span={span} stepMs={monitor.stepMs} onZoom={onZoom} />
      </div>
      {view.hasEnded && <Notice tone="info">No events since {momentOf(span[1])}, so the charts end there.</Notice>}
      {data && !isStale && place.incident && !chosen && (
        <Notice tone="info">The linked incident is outside this range, or late events showed that it was none.</Notice>
      )}
      {data && <OutOfDate error={error} />}
      {!data ? (
        error ? (
          <div class="panel">
            <Failure what="the series" error={error} />
          </div>
        ) : (
          <Loading label="the series" count={metrics.length} />
        )
      ) : (
        <div class="columns" aria-busy={isStale && !error}>
          {chosen && <ChosenIncident key={place.incident} card={chosen} monitor={monitor} group={group} />}
          {!chosen && first.length > 0 && (
            <section aria-labelledby="open">
              <h2 id="open" class="unseen">
                Open incidents
              </h2>
              <IncidentList cards={first} monitors={[monitor]} atFirst={INCIDENTS_AT_FIRST} isOnItsPage />
            </section>
          )}
          <div class="charts">
            {preview.points.length === 0 && !isStale ? (
              <div class="panel">
                <Blank icon="pulse" title="No data in this range">
                  <button onClick={() => goTo({ span: undefined, range: "Max" })}>Show the newest data</button>
                </Blank>
              </div>
            ) : (
              <>
                {metrics.map((metric) => (
                  <MetricPanel
                    key={metric.name}
                    points={preview.points}
                    {...{ monitor, metric, span, highlight, onZoom }}
                  />
                ))}
                <Legend points={preview.points} />
              </>
            )}
          </div>
          <SensitivityPanel {...{ monitor, sensitivity, preview }} onChange={setSensitivity} />
          <section class="others" aria-labelledby="incidents">
            <h2 id="incidents">{first.length > 0 ? "Other incidents" : "Incidents"} in this range</h2>
            {others.length > 0 ? (
              <IncidentList cards={others} monitors={[monitor]} atFirst={INCIDENTS_AT_FIRST} isOnItsPage />
            ) : (
              <p class="none">None.</p>
            )}
          </section>
        </div>
      )}
    </>
  );
}
