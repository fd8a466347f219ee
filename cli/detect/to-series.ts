import type { Step } from "../../shared/detection/api/step.js";
import { DAY_MS } from "../../shared/detection/durations.js";
import { counted, readableTime } from "../../shared/formats/readable.js";
import { commonest, share } from "../files/table.js";
import { combine } from "./combine.js";
import { increases } from "./counter.js";
import { placeOnGrid, type Grid } from "./grid.js";
import type { DetectContext } from "./options.js";
import type { Samples, SeriesSamples } from "./samples.js";
import type { Settings } from "./request-settings.js";
import { resample, type Buckets } from "./resample.js";
import { findStep } from "./step.js";

export interface Series extends Buckets, Grid {
  /** Absent in a file without times. */
  step?: Step;
  /** The indexes of the first and last point, if their rows say that they stand for a shorter time than the others. */
  cut: number[];
}

/** Makes points on a grid of one series' rows. */
export async function toSeries(
  samples: SeriesSamples,
  hasTimes: boolean,
  settings: Settings,
  context: DetectContext,
): Promise<Series> {
  const { times, values } = samples;
  const series: Series =
    hasTimes && times.length > 0
      ? await onGrid(samples, settings, context)
      : { times, values, slots: times, clock: times, partial: [], cut: [] };
  return context.cumulative ? asIncreases(series) : series;
}

async function onGrid(samples: SeriesSamples, settings: Settings, context: DetectContext): Promise<Series> {
  const { granularity, aggregate: asked, cumulative, onNote } = context;
  const aggregate = cumulative ? "latest" : (asked ?? "avg");
  const distinct = combine(samples, aggregate, (time) => time);
  const rowStep = findStep(distinct.times);

  let buckets: Buckets = { ...distinct, partial: [] };
  const isResampled = granularity && (asked !== undefined || granularity.ms > rowStep.ms);
  if (isResampled) buckets = await resample(samples, granularity, aggregate, rowStep, context);
  else if (distinct.times.length < samples.times.length) {
    const first = new Date(samples.times.find((time, i) => time === samples.times[i + 1])!).toISOString();
    const repeats = counted(samples.times.length - distinct.times.length, "row repeats", "rows repeat");
    const fix = cumulative ? "" : "; --aggregate changes that";
    onNote(`${repeats} a time (first: ${readableTime(first)}). Each time got their ${aggregate}${fix}.`);
  } else if (asked) {
    onNote("--aggregate had no rows to combine. Add --granularity to resample.");
  }
  const step = settings.step ?? rowStep;
  const cut = isResampled ? [] : cutEnds(samples.lengths ?? [], buckets.times.length - 1);
  return { ...buckets, ...placeOnGrid(buckets.times, step, settings.period, cut, onNote), step, cut };
}

/** An export that starts at 00:20 has 40 minutes in its first hour, and may say so. */
function cutEnds(lengths: readonly number[], last: number): number[] {
  const usual = commonest(lengths) ?? NaN;
  // Months and local days differ in length.
  const leeway = usual * (usual >= DAY_MS ? 0.1 : 0.01);
  if (share(lengths, (length) => Math.abs(length - usual) <= leeway) < 0.8) return [];
  return [lengths[0]! < usual - leeway ? [0] : [], lengths.at(-1)! < usual - leeway ? [last] : []].flat();
}

function asIncreases(series: Series): Series {
  const { slots, values } = series;
  // Of several readings in one step, the latest counts.
  const kept = [...slots.keys()].filter((i) => slots[i] !== slots[i + 1]);
  const pick = (list: Samples["times"]): number[] => kept.map((i) => list[i]!);
  const places = (indexes: number[]): number[] => indexes.map((index) => index && kept.length - 1);
  return {
    step: series.step,
    times: pick(series.times),
    slots: pick(slots),
    clock: pick(series.clock),
    values: increases(pick(values), pick(slots)),
    partial: places(series.partial),
    cut: places(series.cut),
  };
}
