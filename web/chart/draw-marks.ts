// What a chart draws beside its lines. uPlot's canvas is in device pixels.
import type uPlot from "uplot";
import type { Point, Status } from "../../shared/series/point.js";
import type { Span } from "../data/queries.js";
import { isRise, STATUS_WORDS } from "../words/point.js";
import { findRuns } from "./find-runs.js";
import { isProvisional, type Palette, type Scene } from "./scene.js";

const px = (length: number): number => length * devicePixelRatio;
const timeOf = ({ timestamp }: Point): number => Date.parse(timestamp);

/** A point stands at its bucket's start, so a stretch is drawn half a bucket earlier, around its points. */
function edgesOf(plot: uPlot, span: Span, stepMs: number): [left: number, width: number] {
  const [left, right] = span.map((time) => plot.valToPos(time - stepMs / 2, "x", true)) as Span;
  const start = Math.max(left, plot.bbox.left);
  return [start, Math.min(right, plot.bbox.left + plot.bbox.width) - start];
}

function hatch({ ctx, bbox: { top, height } }: uPlot, left: number, width: number, colour: string): void {
  ctx.save();
  ctx.beginPath();
  ctx.rect(left, top, width, height);
  ctx.clip();
  ctx.beginPath();
  for (let x = left - height; x < left + width; x += px(7)) {
    ctx.moveTo(x, top + height);
    ctx.lineTo(x + height, top);
  }
  ctx.strokeStyle = colour;
  ctx.lineWidth = px(1);
  ctx.stroke();
  ctx.restore();
}

/** Behind the lines: the stretches without a verdict, and the chosen incident. */
export function drawStretches(plot: uPlot, { points, stepMs, highlight }: Scene, palette: Palette): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.font = `${px(11)}px ${palette.font}`;
  ctx.textAlign = "center";
  ctx.textBaseline = "bottom";
  for (const status of ["warming-up", "incomplete"] satisfies Status[]) {
    for (const [start, end] of findRuns(points, (point) => point.status === status)) {
      const [left, width] = edgesOf(plot, [timeOf(points[start]!), timeOf(points[end - 1]!) + stepMs], stepMs);
      ctx.fillStyle = palette.warming;
      if (status === "incomplete") hatch(plot, left, Math.max(px(2), width), palette.hatch);
      else ctx.fillRect(left, bbox.top, width, bbox.height);
      ctx.fillStyle = palette.muted;
      const label = STATUS_WORDS[status];
      if (ctx.measureText(label).width < width) ctx.fillText(label, left + width / 2, bbox.top - px(2));
    }
  }
  if (highlight) {
    const [left, width] = edgesOf(plot, highlight, stepMs);
    ctx.fillStyle = palette["red-wash"];
    if (width > 0) ctx.fillRect(left, bbox.top, Math.max(px(2), width), bbox.height);
  }
  ctx.restore();
}

/** An early warning is an arrowhead that points where the value can still go, and a frozen value is a square. */
function traceMark(ctx: CanvasRenderingContext2D, point: Point, [x, y]: [number, number], radius: number): void {
  if (point.partial) {
    const [half, rise] = [1.4 * radius, (isRise(point) ? 1.3 : -1.3) * radius];
    ctx.moveTo(x, y - rise);
    ctx.lineTo(x + half, y + rise);
    ctx.lineTo(x - half, y + rise);
    ctx.closePath();
  } else if (point.reason === "stuck") {
    ctx.rect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
  } else {
    ctx.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

/** Over the lines: anomalies in red, provisional values as rings, and values that no line reaches. */
export function drawDots(plot: uPlot, { points }: Scene, palette: Palette): void {
  const { ctx } = plot;
  const isOnLine = (point?: Point): boolean => point !== undefined && point.value !== null && !isProvisional(point);
  const isCrowded = plot.bbox.width / points.length < px(2);

  function dot(point: Point, radius: number, fill: string, stroke: string): void {
    ctx.beginPath();
    traceMark(
      ctx,
      point,
      [plot.valToPos(timeOf(point), "x", true), plot.valToPos(point.value!, "y", true)],
      px(radius),
    );
    ctx.fillStyle = fill;
    ctx.strokeStyle = stroke;
    ctx.fill();
    ctx.stroke();
  }

  ctx.save();
  ctx.setLineDash([]);
  ctx.lineWidth = px(1.25);
  points.forEach((point, index) => {
    if (point.value === null || point.isAnomaly) return;
    if (isProvisional(point)) dot(point, isCrowded ? 1.5 : 2.5, palette.panel, palette.line);
    else if (!isOnLine(points[index - 1]) && !isOnLine(points[index + 1])) dot(point, 1, palette.line, palette.line);
  });
  // All rims come first, or in a lasting anomaly each would rub out the mark before it.
  const anomalies = points.filter(({ isAnomaly }) => isAnomaly);
  const radius = plot.bbox.width / points.length < px(6) ? 2.5 : 3.25;
  for (const point of anomalies) dot(point, radius + 1.25, palette.panel, palette.panel);
  for (const point of anomalies) dot(point, radius, palette.red, palette.red);
  ctx.restore();
}
