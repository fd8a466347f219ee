import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { counted, readableNumber } from "../../shared/formats/readable.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Metric } from "../../shared/monitors/monitor.js";
import type { Point } from "../../shared/series/point.js";
import { Chart } from "../chart/chart.js";
import { isProvisional } from "../chart/scene.js";
import type { Span } from "../data/queries.js";
import { Badge } from "../parts/badge.js";
import { describeMetric } from "../words/metric.js";
import { describeExpectation, introduceValue } from "../words/point.js";

interface Props {
  monitor: MonitorSummary;
  metric: Metric;
  /** Of all metrics. */
  points: Point[];
  span: Span;
  highlight: Span | undefined;
  onZoom: (span: Span) => void;
}

export function MetricPanel({ monitor, metric, points, span, highlight, onZoom }: Props): VNode {
  const { stepMs } = monitor;
  // While another range loads, the points are still those of the last.
  const isShown = ({ metric: name, timestamp }: Point): boolean =>
    name === metric.name && Date.parse(timestamp) >= span[0] && Date.parse(timestamp) < span[1];
  const scene = useMemo(
    () => ({ metric, stepMs, span, highlight, points: points.filter(isShown) }),
    [points, ...span, highlight?.[0], highlight?.[1]],
  );
  const anomalies = scene.points.filter(({ isAnomaly }) => isAnomaly).length;
  const last = scene.points.findLast((point) => point.partial ?? (point.value !== null && !isProvisional(point)));
  return (
    <section class="panel metric" aria-label={metric.name}>
      <header class="title-row">
        <h2>{metric.name}</h2>
        <small class="wide-only">{describeMetric(monitor, metric)}</small>
        {anomalies > 0 && <Badge words={[counted(anomalies, "anomaly", "anomalies"), "bad"]} />}
        {scene.points.some(({ sampleSize }) => sampleSize !== undefined) && <Badge words={["Sampled", "quiet"]} />}
        {last && (
          <span class="last" title="The last bucket in view that is finished, or already an anomaly">
            <small>{introduceValue(last) ?? "last"}</small>{" "}
            <strong class={last.isAnomaly ? "unusual" : ""}>{readableNumber(last.value)}</strong>{" "}
            <small class="wide-only">{describeExpectation(last, metric)}</small>
          </span>
        )}
      </header>
      <Chart scene={scene} onZoom={onZoom} />
    </section>
  );
}

const LEGEND = {
  value: "Value",
  expected: "Expected band",
  anomaly: "Anomaly",
  early: "Early warning",
  stuck: "Stuck",
  provisional: "Not judged",
  warming: "Warming up",
  incomplete: "Incomplete",
};

/** The rarer marks are explained only while they are on show. */
const IS_SHOWN_BY: Partial<Record<string, (point: Point) => boolean>> = {
  early: ({ partial }) => partial === true,
  stuck: ({ reason }) => reason === "stuck",
  warming: ({ status }) => status === "warming-up",
  incomplete: ({ status }) => status === "incomplete",
};

export function Legend({ points }: Pick<Props, "points">): VNode {
  const marks = Object.entries(LEGEND).filter(([key]) => points.some(IS_SHOWN_BY[key] ?? Boolean));
  return (
    <ul class="facts legend" aria-label="Legend">
      {marks.map(([key, label]) => (
        <li>
          <span class={`swatch ${key}`} />
          {label}
        </li>
      ))}
      <li class="hint wide-only">Drag to zoom</li>
    </ul>
  );
}
