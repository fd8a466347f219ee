import type { Step } from "../../shared/detection/api/step.js";
import { defaultMemory, MIN_POINTS, type JudgeOptions } from "../../shared/detection/judge.js";
import { DEFAULT_WINDOW } from "../../shared/detection/options.js";
import { counted } from "../../shared/formats/readable.js";
import { openTable } from "../files/open-table.js";
import { rhythmZone } from "../files/wall-clock.js";
import { quoted } from "../output/terminal-text.js";
import { onlyRises } from "./counter.js";
import { judgeSamples, type Judgement } from "./judge-samples.js";
import type { DetectContext } from "./options.js";
import { Point } from "./point.js";
import { readSamples } from "./read-samples.js";
import { settingsFor, type Settings } from "./request-settings.js";
import { toSeries, type Series } from "./to-series.js";

/** One judged series. */
export interface Detection {
  fileName: string;
  valueName: string;
  /** Absent in a file of one series. */
  group?: string;
  /** Absent in a file without times. */
  step?: Step;
  /** The season's length in steps, if one was found. */
  period?: number;
  /** Only in last mode. */
  window?: number;
  memory?: number;
  sensitivity: number;
  points: Point[];
}

/** Among many series, this many give their notes. */
const NOTED_SERIES = 3;

/** Reads a file, makes series of it and judges each with the engine alone. */
export async function detectFile(path: string, context: DetectContext): Promise<Detection[]> {
  const table = await openTable(path, context);
  const settings = settingsFor(table, context);
  const { hasTimes, series: all, ...names } = await readSamples(table, context);
  const valueName = context.cumulative ? `increase of ${names.valueName}` : names.valueName;
  for (const flag of ["window", "memory"] as const) {
    if (settings.mode !== "last" && context[flag] !== undefined)
      context.onNote(`--${flag} has no effect without --mode last.`);
  }

  const detections: Detection[] = [];
  const refusals: string[] = [];
  const noted = new Set<string | undefined>();
  for (const { group, ...samples } of all) {
    const onNote = (note: string): void => {
      if (noted.add(group).size <= NOTED_SERIES)
        context.onNote(group === undefined ? note : `${quoted(group)}: ${note}`);
    };
    const series = await toSeries(samples, hasTimes, settings, { ...context, onNote });
    const options = await judgeOptions(series.step, settings, context);
    const refusal = whyNotJudged(series, options, settings);
    const { verdicts, period } = refusal ? { verdicts: [], period: 0 } : judge(series, options, settings, onNote);
    if (!verdicts.some(Boolean)) {
      const reason =
        refusal ?? `has no window that holds ${MIN_POINTS} points. Use a longer --window or --granularity.`;
      refusals.push(`the series ${group === undefined ? "" : `${quoted(group)} `}${reason}`);
    }
    if (!context.cumulative && onlyRises(series.values)) {
      onNote("The values only rise, as a meter's or a counter's do. --cumulative judges their increase.");
    }
    const points = series.values.map(
      (value, i) =>
        new Point(hasTimes ? series.times[i]! : null, Number.isNaN(value) ? null : value, verdicts[i] ?? null, group),
    );
    const { window, memory } = settings.mode === "last" ? options : { window: undefined, memory: undefined };
    const { sensitivity } = settings;
    detections.push({
      fileName: table.name,
      valueName,
      group,
      step: series.step,
      period,
      window,
      memory,
      sensitivity,
      points,
    });
  }

  if (refusals.length === all.length) throw new Error(`${table.name}: ${refusals[0] ?? "no row could be read."}`);
  if (noted.size > NOTED_SERIES)
    context.onNote(`Left out the notes on ${counted(noted.size - NOTED_SERIES, "more series", "more series")}.`);
  if (refusals.length > 0)
    context.onNote(`No verdicts for ${counted(refusals.length, "series", "series")}: ${refusals[0]}`);
  return detections;
}

/** Those of a default monitor, unless a flag or a request body says otherwise. */
async function judgeOptions(step: Step | undefined, settings: Settings, flags: DetectContext): Promise<JudgeOptions> {
  const { sensitivity, maxAnomalyRatio, period, settleAfter } = settings;
  return {
    stepMs: step?.ms,
    window: flags.window ?? Math.max(DEFAULT_WINDOW, 4 * (period ?? 0) + 1),
    memory: flags.memory ?? defaultMemory(step?.ms),
    settleAfter,
    minChange: flags.minChange,
    timeZone: await rhythmZone(flags.timezone),
    isCount: flags.aggregate === "count",
    flagsStuck: true,
    sensitivity,
    maxAnomalyRatio,
    period,
  };
}

function judge(series: Series, options: JudgeOptions, settings: Settings, onNote: (note: string) => void): Judgement {
  const judged = judgeSamples(series, options, settings);
  const nameOf = (index: number): string => `The ${index === 0 ? "first" : "last"} bucket`;
  for (const index of series.cut) onNote(`${nameOf(index)} is shorter than the others, and has no verdict.`);
  for (const index of series.partial) {
    const verdict = judged.verdicts[index];
    if (!verdict?.isAnomaly || series.values[index]! > verdict.expectedValue) continue;
    judged.verdicts[index] = null;
    onNote(`${nameOf(index)} is low, but has no verdict: the file covers only part of it.`);
  }
  return judged;
}

function whyNotJudged(
  { values, slots, step, cut }: Series,
  { period = 0, window }: JudgeOptions,
  { mode }: Settings,
): string | undefined {
  const known = slots.filter((_, i) => !Number.isNaN(values[i]) && !cut.includes(i));
  const count = known.filter((slot, i) => slot !== known[i - 1]).length;
  if (count < MIN_POINTS) {
    const points = counted(count, "point") + (step && count > 1 ? ` of ${step.name}` : "");
    const fix = step ? "Add rows, or use a shorter --granularity" : "Add rows";
    return `has ${points}, but detection needs at least ${MIN_POINTS}. ${fix}.`;
  }
  const span = Math.min(known.at(-1)! - known[0]! + 1, mode === "last" ? window : Infinity);
  if (span > 2 * period) return undefined;
  const [what, fix] = span === window ? ["window", "Use a longer --window"] : ["series", "Add rows"];
  return `is too short: a period of ${period} needs ${2 * period + 1} steps, but the ${what} has ${span}. ${fix}, or a shorter --period.`;
}
