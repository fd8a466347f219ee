import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Point } from "../../shared/series/point.js";
import type { Span } from "../data/queries.js";
import { countIncidents } from "./count-incidents.js";
import { rejudge, type Rejudged } from "./rejudge.js";
import { useMemory } from "./use-memory.js";

/** Re-judging stops this often, so that the slider keeps up with the hand however long the range. */
const SLICE_MS = 24;

export interface Preview {
  /** The points in view, judged at `sensitivity`, which lags the slider while the memory is loaded and worked through. */
  points: Point[];
  sensitivity: number;
  incidents: number;
  storedIncidents: number;
  /** Why the memory could not be loaded. */
  error?: Error;
}

interface Shown {
  group: string | null;
  span: Span;
  points: Point[] | undefined;
}

interface Result {
  group: string | null;
  span: Span;
  points: Rejudged[];
  sensitivity: number;
}

function* rejudgeAll(monitor: MonitorSummary, points: Point[], sensitivity: number): Generator<Rejudged> {
  for (const metric of monitor.metrics) {
    const series = points.filter((point) => point.metric === metric.name);
    yield* rejudge(series, metric, { ...monitor, sensitivity });
  }
}

/** Works through `items` in slices, until the function that it returns is called. */
function collectInSlices<Item>(items: Iterator<Item>, onDone: (all: Item[]) => void): () => void {
  const all: Item[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  function advance(): void {
    const deadline = performance.now() + SLICE_MS;
    while (performance.now() < deadline) {
      const next = items.next();
      if (next.done) return onDone(all);
      all.push(next.value);
    }
    timer = setTimeout(advance);
  }
  advance();
  return () => clearTimeout(timer);
}

export function usePreview(monitor: MonitorSummary, { group, span, points: stored }: Shown, wanted: number): Preview {
  const [from, to] = span;
  const isOwn = wanted === monitor.sensitivity;
  const { points: memory, error } = useMemory(monitor, group, from, !isOwn);
  const [result, setResult] = useState<Result | undefined>(undefined);

  useLayoutEffect(() => {
    if (isOwn) return setResult(undefined);
    if (!memory || !stored) return;
    return collectInSlices(rejudgeAll(monitor, [...memory, ...stored], wanted), (points) =>
      setResult({ group, span, points, sensitivity: wanted }),
    );
  }, [memory, stored, wanted, isOwn]);

  const preview = useMemo(() => {
    const isInView = ({ timestamp }: Point): boolean => Date.parse(timestamp) >= from && Date.parse(timestamp) < to;
    // A view that only moves on with the clock keeps its preview up until the next is ready.
    const fits = result?.group === group && result.span[0] <= from && to <= result.span[1] + monitor.stepMs;
    const own = (stored ?? []).filter(isInView);
    const points = fits ? result.points.filter(isInView) : own;
    return {
      points,
      sensitivity: (fits ? result : monitor).sensitivity,
      incidents: countIncidents(points, monitor),
      storedIncidents: countIncidents(own, monitor),
    };
  }, [stored, from, to, result]);
  return { ...preview, error: isOwn ? undefined : error };
}
