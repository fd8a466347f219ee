import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { counted, readableNumber } from "../../shared/formats/readable.js";
import type { Metric } from "../../shared/monitors/monitor.js";
import type { Point } from "../../shared/series/point.js";
import type { Span } from "../data/queries.js";
import { useStore } from "../data/store.js";
import { theme } from "../data/theme.js";
import { describeBound, describeRange, describeSample, describeStatus } from "../words/point.js";
import { momentOf, zoneAt } from "../words/time.js";
import { createPlot, type Plot } from "./create-plot.js";
import type { Scene } from "./scene.js";

function Readout({ point, metric }: { point: Point; metric: Metric }): VNode {
  const range = describeRange(point, metric);
  const grounds = describeSample(point) ?? (metric.field !== undefined && `from ${counted(point.count, "event")}`);
  return (
    <>
      <div class="when">
        {momentOf(point.timestamp)} {zoneAt(point.timestamp)}
      </div>
      <div class={point.isAnomaly ? "unusual" : ""}>
        {describeBound(point)} <strong>{readableNumber(point.value)}</strong> {point.partial && "so far · "}
        {describeStatus(point)}
      </div>
      {point.reason === "stuck" && <div>It has stopped varying</div>}
      {range && (
        <div>
          Expected {range}
          {point.partial && " for the whole bucket"}
        </div>
      )}
      {grounds && <div class="sentence">{grounds}</div>}
    </>
  );
}

/** The point that a key moves the cursor to. */
function indexAfterKey(key: string, index: number, points: readonly Point[]): number | undefined {
  const orStay = (found: number): number => (found < 0 ? index : found);
  const targets: Partial<Record<string, number>> = {
    ArrowLeft: index - 1,
    ArrowRight: index + 1,
    Home: 0,
    End: points.length,
    PageUp: orStay(points.findLastIndex(({ isAnomaly }, at) => isAnomaly && at < index)),
    PageDown: orStay(points.findIndex(({ isAnomaly }, at) => isAnomaly && at > index)),
  };
  const target = targets[key];
  return target === undefined ? undefined : Math.max(0, Math.min(points.length - 1, target));
}

export function Chart({ scene, onZoom }: { scene: Scene; onZoom: (span: Span) => void }): VNode {
  const { points, metric } = scene;
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<Plot | undefined>(undefined);
  const zoom = useRef(onZoom);
  zoom.current = onZoom;
  const [cursor, onCursor] = useState<{ index: number; left: number } | undefined>(undefined);
  const [isFocused, setFocused] = useState(false);

  useLayoutEffect(() => {
    plot.current = createPlot(box.current!, scene, { onCursor, onZoom: (span) => zoom.current(span) });
    return plot.current.destroy;
  }, [useStore(theme)]);
  useLayoutEffect(() => plot.current!.show(scene), [scene]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Escape") return plot.current!.pointAt(undefined);
    const index = indexAfterKey(event.key, cursor?.index ?? points.length, points);
    if (index === undefined || event.altKey || points.length === 0) return;
    event.preventDefault();
    plot.current!.pointAt(index);
  }

  const point = cursor && points[cursor.index];
  const side = cursor && cursor.left > box.current!.clientWidth / 2 ? "before" : "after";
  return (
    <div
      class="chart"
      role="application"
      aria-roledescription="chart"
      aria-label={`${metric.name}. The arrow keys read its points, and Page Up and Page Down its anomalies.`}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onFocus={() => setFocused(true)}
      onBlur={() => {
        setFocused(false);
        plot.current!.pointAt(undefined);
      }}
    >
      <div class="canvas" ref={box} />
      <div aria-live={isFocused ? "polite" : "off"} aria-atomic="true">
        {point && (
          <div class={`readout ${side}`} style={{ "--cursor": `${cursor.left}px` }}>
            <Readout point={point} metric={metric} />
          </div>
        )}
      </div>
    </div>
  );
}
