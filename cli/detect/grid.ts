import type { Step } from "../../shared/detection/api/step.js";
import { DAY_MS, WEEK_MS } from "../../shared/detection/durations.js";
import { commonest, share } from "../files/table.js";
import { Tally } from "../files/tally.js";
import { counted, readableTime } from "../../shared/formats/readable.js";

export interface Grid {
  /** The times given, without their jitter. */
  times: number[];
  /** The step of the grid nearest to each time, from 0. Neighbouring times may share one. */
  slots: number[];
  /** The time of each slot, as the engine gets it. */
  clock: number[];
}

const PHASE_SAMPLE = 5000;

/** The empty steps that a series may take up, so that memory follows the rows and not the time between them. */
export function gapBudget(points: number): number {
  return Math.max(100_000, 3 * points);
}

/** Places ascending, distinct times on an even grid, and tells what did not fit. The points of `cut` are known not to. */
export function placeOnGrid(
  times: readonly number[],
  step: Step,
  period: number | undefined,
  cut: readonly number[],
  onNote: (note: string) => void,
): Grid {
  const jitter = step.months ? 0 : Math.min(step.ms / 10, 60_000);
  const origin = step.months ? times[times.length >> 1]! : findPhase(times, step.ms, jitter);
  const slots = times.map((time, i) =>
    (i === 0 && cut.includes(i) ? Math.floor : Math.round)((time - origin) / step.ms),
  );
  // Months differ in length, and local midnight moves by an hour twice a year.
  const leeway = step.months ? 4 * DAY_MS : step.ms >= DAY_MS ? 3_600_000 : 0;

  const distanceOf = (i: number): number => Math.abs(times[i]! - origin - slots[i]! * step.ms);
  // In an irregular series a time is near the grid by chance, and moving it would only falsify it.
  const isRegular = share([...times.keys()], (i) => distanceOf(i) <= jitter) >= 0.8;

  const [moved, offGrid] = [new Tally(), new Tally()];
  const tidied = times.map((time, i) => {
    const onGrid = origin + slots[i]! * step.ms;
    const distance = distanceOf(i);
    const isAlone = slots[i] !== slots[i - 1] && slots[i] !== slots[i + 1];
    if (isRegular && isAlone && distance > 0 && distance <= jitter) {
      moved.add(() => `${shown(time)} to ${shown(onGrid)}`);
      return onGrid;
    }
    if (distance > leeway && !cut.includes(i)) offGrid.add(() => shown(time));
    return time;
  });
  moved.report(onNote, (rows) => `Moved ${rows} slightly, onto the grid of ${step.name}`);
  offGrid.report(onNote, (rows) => `Kept ${rows} off the grid of ${step.name}, judged at the nearest step`);
  if (offGrid.count > times.length / 2) onNote("To even out the times, resample with --granularity and --aggregate.");

  const steps = slots.map((slot, i) => slot - (slots[i - 1] ?? slot));
  noteGaps(steps, tidied, onNote);
  let slot = 0;
  const shortened = affordable(steps, step, period).map((distance) => (slot += distance));
  const clock = shortened.map((short, i) => {
    const isTrue = short === slots[i]! - slots[0]! && distanceOf(i) <= leeway;
    return isTrue ? times[i]! : origin + (slots[0]! + short) * step.ms;
  });
  return { times: tidied, slots: shortened, clock };
}

/** Where in each step the times fall: on the round time if they scatter around it, or else where most do. */
function findPhase(times: readonly number[], stepMs: number, jitter: number): number {
  const stride = Math.ceil(times.length / PHASE_SAMPLE);
  const phases = times.filter((_, i) => i % stride === 0).map((time) => ((time % stepMs) + stepMs) % stepMs);
  const usual = commonest(phases) ?? 0;
  const isSteady = share(phases, (phase) => phase === usual) >= 0.8;
  return !isSteady && share(phases, (phase) => Math.min(phase, stepMs - phase) <= jitter) >= 0.8 ? 0 : usual;
}

function noteGaps(steps: readonly number[], times: readonly number[], onNote: (note: string) => void): void {
  let [gaps, missing, longest] = [0, 0, 0];
  steps.forEach((distance, i) => {
    if (distance <= 1) return;
    gaps++;
    missing += distance - 1;
    if (distance > steps[longest]!) longest = i;
  });
  if (gaps === 0) return;
  const where = `${gaps > 1 ? "longest: " : ""}between ${shown(times[longest - 1]!)} and ${shown(times[longest]!)}`;
  onNote(`Left ${counted(gaps, "gap")} unjudged, ${counted(missing, "missing step")} in all (${where}).`);
}

/** Shortens gaps, if it must, by whole seasons, so that the points after them keep their time of day. */
function affordable(steps: number[], step: Step, period: number | undefined): number[] {
  const seasons = [period, step.months ? 12 : WEEK_MS / step.ms, DAY_MS / step.ms, 1];
  const cycles = seasons.filter((cycle): cycle is number => Number.isInteger(cycle) && cycle !== 0);
  const limit = steps.length + gapBudget(steps.length);
  let shortened = steps;
  for (const cycle of cycles) {
    if (shortened.reduce((sum, distance) => sum + distance, 0) <= limit) break;
    shortened = steps.map((distance) => (distance > 2 * cycle ? cycle + (distance % cycle) : distance));
  }
  return shortened;
}

function shown(time: number): string {
  return readableTime(new Date(time).toISOString());
}
