import { isEvidence, measure, type Measurement } from "../aggregates/totals.js";
import type { Band, Verdict } from "../detection/verdict.js";
import { contains, intersect, type Intervals } from "../series/intervals.js";
import { applyMinCount, eventsBehind } from "../series/judge-options.js";
import { allowForSample } from "./allow-for-sample.js";
import type { SavedSeries } from "./checkpoints.js";
import type { Detector, SeriesJudge } from "./detector.js";
import { earlyAnomaly } from "./early-warning.js";
import type { Span } from "./read-spans.js";
import { seriesKey, type Judged, type SeriesName } from "./verdict-rows.js";

export interface FoldedSeries extends SeriesName {
  detector: Detector;
  complete: Intervals;
  /** The buckets in which events were counted without what this metric reads. */
  uncollected: Intervals;
  /** The time that was read so soon that the service may have lacked some events. */
  provisional: Intervals;
  /** Where the series starts, or the fold if that is later. */
  start: () => number;
}

type SavedFold = Omit<SavedSeries, "group" | "metric">;
type Totals = Span["totals"];

/**
 * Carries one series through its buckets, in order. A series that has had no event for the detector's reach is put to
 * rest, so years of silence cost nothing. Its next event is judged against that silence.
 */
export class SeriesFold {
  readonly key: string;
  private judge: SeriesJudge | undefined;
  private lastEvent = -Infinity;
  /** The last bucket with an event, an anomaly or the settling of one. */
  private lastActive = -Infinity;

  constructor(readonly series: FoldedSeries) {
    this.key = seriesKey(series.metric, series.group);
  }

  /** It has nothing to do until its next event. */
  get isAtRest(): boolean {
    return this.judge === undefined;
  }

  save(): SavedFold | undefined {
    const { lastEvent, lastActive } = this;
    return this.judge && { lastEvent, lastActive, judge: this.judge.save() };
  }

  restore({ judge, lastEvent, lastActive }: SavedFold): void {
    this.judge = this.series.detector.open(this.series.metric, judge);
    this.lastEvent = lastEvent;
    this.lastActive = lastActive;
  }

  measure(bucket: number, totals: Totals): Measurement {
    const { monitor, metric, group } = this.series;
    return measure(totals.get(bucket)?.get(group), metric, totals.get(bucket - monitor.stepMs)?.get(group));
  }

  expect(bucket: number): Band | undefined {
    return this.judge?.expect(bucket);
  }

  /** Passes buckets whose stored verdicts stand. */
  learn({ interval: [from, to], totals }: Span): void {
    const { monitor, metric } = this.series;
    for (let bucket = from; bucket < to; bucket += monitor.stepMs) {
      const measurement = this.enter(bucket, totals);
      if (!this.judge || !this.counts(bucket, measurement)) continue;
      this.markActive(bucket, this.judge.learn(bucket, measurement.value, eventsBehind(measurement, metric)));
    }
  }

  /**
   * Resolves to what is to be stored for a bucket: nothing if it is no evidence, or a normal zero long after the last
   * event. One that is not complete can only get an early anomaly, and only if `mayWarn`.
   */
  async next(
    bucket: number,
    totals: Totals,
    stored: Judged | undefined,
    mayWarn: boolean,
  ): Promise<Judged | undefined> {
    const { monitor, metric, complete, uncollected } = this.series;
    const measurement = this.enter(bucket, totals);
    const { judge } = this;
    if (!judge) return undefined;
    if (!contains(complete, bucket))
      return mayWarn && !contains(uncollected, bucket)
        ? earlyAnomaly(monitor, metric, measurement, () => judge.expect(bucket))
        : undefined;
    if (!this.counts(bucket, measurement)) return undefined;

    const { value, count, sampleSize } = measurement;
    const { input, verdict } = await judge.judge(bucket, value, eventsBehind(measurement, metric), stored);
    this.markActive(bucket, verdict);
    if (verdict && this.isDoubtfulDrop(bucket, value, verdict)) return undefined;
    if (bucket - this.lastActive >= Math.max(monitor.window, monitor.resolveAfter + 1) * monitor.stepMs)
      return undefined;
    return {
      value,
      count,
      sampleSize,
      input,
      verdict: verdict && applyMinCount(allowForSample(verdict, measurement), value, count, metric.minCount),
    };
  }

  private counts(bucket: number, measurement: Measurement): measurement is Measurement & { value: number } {
    const { complete, metric } = this.series;
    return measurement.value !== null && isEvidence(measurement, metric) && contains(complete, bucket);
  }

  private isDoubtfulDrop(bucket: number, value: number, { isAnomaly, expectedValue }: Verdict): boolean {
    const { monitor, metric, provisional } = this.series;
    const isTotal = metric.aggregate === "count" || metric.aggregate === "sum";
    return (
      isAnomaly &&
      isTotal &&
      value < expectedValue &&
      intersect([[bucket, bucket + monitor.stepMs]], provisional).length > 0
    );
  }

  private markActive(bucket: number, verdict: Verdict | undefined): void {
    if (verdict?.isAnomaly || verdict?.settled) this.lastActive = bucket;
  }

  /** Measures a bucket, and wakes the series or puts it to rest. */
  private enter(bucket: number, totals: Totals): Measurement {
    const { monitor, metric, detector } = this.series;
    const reachMs = detector.reach * monitor.stepMs;
    const measurement = this.measure(bucket, totals);
    if (bucket - this.lastEvent >= reachMs) this.judge = undefined;
    if (measurement.count === 0) return measurement;
    if (this.judge === undefined) {
      this.judge = detector.open(metric);
      const nothing = measure(undefined, metric, undefined);
      for (let silent = Math.max(this.series.start(), bucket - reachMs); silent < bucket; silent += monitor.stepMs) {
        if (this.counts(silent, nothing)) this.judge.learn(silent, nothing.value);
      }
    }
    this.lastEvent = this.lastActive = bucket;
    return measurement;
  }
}
