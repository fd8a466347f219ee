import uPlot from "uplot";
import type { Span } from "../data/queries.js";
import { bandOf } from "../words/point.js";
import { createAxes, valueRange } from "./axes.js";
import { drawDots, drawStretches } from "./draw-marks.js";
import { isProvisional, readPalette, type Scene } from "./scene.js";

/** A shorter drag was meant as a click. */
const LEAST_DRAG_PX = 8;
const VALUE_SERIES = 4;

export interface PlotEvents {
  /** `left` is the point's distance from the chart's edge. */
  onCursor: (cursor: { index: number; left: number } | undefined) => void;
  onZoom: (span: Span) => void;
}

export interface Plot {
  show: (scene: Scene) => void;
  /** Moves the cursor to a point, or away. */
  pointAt: (index: number | undefined) => void;
  destroy: () => void;
}

function toColumns({ points, metric }: Scene): uPlot.AlignedData {
  const bands = points.map((point) => bandOf(point, metric));
  return [
    points.map(({ timestamp }) => Date.parse(timestamp)),
    bands.map((band) => band?.[1] ?? null),
    bands.map((band) => band?.[0] ?? null),
    points.map(({ expectedValue }) => expectedValue),
    points.map((point) => (isProvisional(point) ? null : point.value)),
  ];
}

export function createPlot(box: HTMLElement, first: Scene, { onCursor, onZoom }: PlotEvents): Plot {
  let scene = first;
  const palette = readPalette();
  const size = (): { width: number; height: number } => ({ width: box.clientWidth, height: box.clientHeight });
  const bare = { points: { show: false } };

  function reportCursor(plot: uPlot): void {
    const index = plot.cursor.idx;
    if (index == null) return onCursor(undefined);
    onCursor({ index, left: plot.over.offsetLeft + plot.valToPos(plot.data[0][index]!, "x") });
  }

  function reportZoom(plot: uPlot): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    // The other charts follow a drag too, and only one may act on it.
    if (width >= LEAST_DRAG_PX && plot.cursor.event)
      onZoom([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
  }

  const plot = new uPlot(
    {
      ...size(),
      ms: 1,
      padding: [16, 20, 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        points: { size: (_, series) => (series === VALUE_SERIES ? 7 : 0), width: 0 },
        drag: { setScale: false },
        sync: { key: "time" },
      },
      scales: {
        x: { range: () => [scene.span[0] - scene.stepMs / 2, scene.span[1] - scene.stepMs / 2] },
        y: {
          range: () =>
            valueRange(scene.points.flatMap((point) => [point.value, ...(bandOf(point, scene.metric) ?? [])])),
        },
      },
      axes: createAxes(palette),
      series: [
        {},
        { ...bare, width: 0, stroke: "transparent" },
        { ...bare, width: 0, stroke: "transparent" },
        { ...bare, width: 1, stroke: palette.line, alpha: 0.5, dash: [3 * devicePixelRatio, 3 * devicePixelRatio] },
        { ...bare, width: 1.75, stroke: palette.line },
      ],
      bands: [{ series: [1, 2], fill: palette.band }],
      hooks: {
        drawClear: [(drawn) => drawStretches(drawn, scene, palette)],
        draw: [(drawn) => drawDots(drawn, scene, palette)],
        setCursor: [reportCursor],
        setSelect: [reportZoom],
      },
    },
    toColumns(scene),
    box,
  );

  const moveCursor = (left: number): void => plot.setCursor({ left, top: left < 0 ? left : 1 });
  // uPlot listens to the mouse only.
  plot.over.addEventListener("pointermove", (event) => event.pointerType === "touch" && moveCursor(event.offsetX));
  const resizes = new ResizeObserver(() => plot.setSize(size()));
  resizes.observe(box);

  return {
    show(next) {
      scene = next;
      plot.setData(toColumns(scene));
    },
    pointAt: (index) => moveCursor(index === undefined ? -10 : plot.valToPos(plot.data[0][index]!, "x")),
    destroy() {
      resizes.disconnect();
      plot.destroy();
    },
  };
}
