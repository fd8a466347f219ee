import { createJudge, MIN_POINTS, type Judge } from "../../shared/detection/judge.js";
import { verdictFor, type Verdict } from "../../shared/detection/verdict.js";
import type { Metric } from "../../shared/monitors/monitor.js";
import { applyMinCount, eventsBehind, judgeOptions, type Judging } from "../../shared/series/judge-options.js";
import type { Point } from "../../shared/series/point.js";

export type Rejudged = Point & Pick<Verdict, "settled">;

const NO_VERDICT = { expectedValue: null, upperMargin: null, lowerMargin: null, isAnomaly: null, severity: null };

const hasVerdict = ({ status }: Point): boolean => status === "normal" || status === "anomaly";
const isWarming = ({ status, value }: Point): boolean => status === "warming-up" && value !== null;

/** Long after its last event a total shows as a normal zero, without the band that it was held against. */
const isSilence = ({ count, expectedValue, upperMargin }: Point): boolean =>
  count === 0 && expectedValue === 0 && upperMargin === 0;

/** The points that the app's judge was given. */
function findEvidence(points: readonly Point[]): Set<Point> {
  const firstVerdict = points.findIndex(hasVerdict);
  // Likes from a backfill show as warming up too, but are no baseline: the first verdict came with the twelfth that is.
  const leading = points.slice(0, firstVerdict).filter(isWarming);
  const rest = points.slice(firstVerdict).filter((point) => hasVerdict(point) || isWarming(point));
  return new Set([...leading.slice(1 - MIN_POINTS), ...rest]);
}

function rejudgeFinished(point: Point, metric: Metric, judge: Judge): Rejudged {
  const found = judge.next(Date.parse(point.timestamp), point.value, eventsBehind(point, metric));
  if (found === undefined || (isSilence(point) && !found.isAnomaly)) return point;
  // The app lets no single post of a sample make an anomaly, and a point does not tell what that post added.
  if (point.sampleSize !== undefined && found.isAnomaly && !point.isAnomaly) return point;
  const verdict = applyMinCount(found, point.value!, point.count, metric.minCount);
  return { ...point, reason: undefined, ...verdict, status: verdict.isAnomaly ? "anomaly" : "normal" };
}

/** An early warning stands if its value is beyond the new band too, on the same side. */
function rejudgeEarly(point: Point, judge: Judge): Rejudged {
  const value = point.value!;
  const band = judge.expect(Date.parse(point.timestamp));
  const verdict = band && verdictFor(value, band);
  const stands = verdict?.isAnomaly && value > verdict.expectedValue === value > point.expectedValue!;
  return stands ? { ...point, ...verdict } : { ...point, ...NO_VERDICT, partial: undefined };
}

/**
 * Gives one series' points as the app would have judged them with these settings. The judge starts with no memory, so
 * `points` have to begin well before those that matter. It yields them one by one, so that a caller can pause.
 */
export function* rejudge(points: readonly Point[], metric: Metric, judging: Judging): Generator<Rejudged> {
  const judge = createJudge(judgeOptions(judging, metric));
  const evidence = findEvidence(points);
  for (const point of points) {
    if (point.partial) yield rejudgeEarly(point, judge);
    else yield evidence.has(point) ? rejudgeFinished(point, metric, judge) : point;
  }
}
