import type { Granularity } from "../../shared/detection/api/bodies.js";
import { stepOf, type Step } from "../../shared/detection/api/step.js";
import { DAY_MS, MONTH_MS } from "../../shared/detection/durations.js";
import { share } from "../files/table.js";

/** The longest first. A bare `m` is a minute. */
const SPELLINGS: [Granularity, RegExp][] = [
  ["yearly", /^(y|years?|yearly)$/],
  ["monthly", /^(mo|months?|monthly)$/],
  ["weekly", /^(w|weeks?|weekly)$/],
  ["daily", /^(d|days?|daily)$/],
  ["hourly", /^(h|hours?|hourly)$/],
  ["minutely", /^(m|mins?|minutes?|minutely)$/],
  ["secondly", /^(s|secs?|seconds?|secondly)$/],
  ["microsecond", /^(ms|milliseconds?)$/],
];
const ROUND_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440].map((minutes) => minutes * 60_000);
const MAX_DISTANCES = 20_000;

/** Reads `hourly`, `15min` or `3 months`. */
export function parseGranularity(text: string): Step | undefined {
  const [, count = "1", unit = ""] = /^([1-9]\d{0,3})? ?([a-z]+)$/.exec(text.toLowerCase()) ?? [];
  const granularity = SPELLINGS.find(([, spelling]) => spelling.test(unit))?.[0];
  return granularity && stepOf(granularity, Number(count));
}

/** The usual distance between ascending, distinct times, whatever their gaps and jitter. */
export function findStep(times: readonly number[]): Step {
  const stride = Math.ceil(times.length / MAX_DISTANCES);
  const distances: number[] = [];
  for (let i = 1; i < times.length; i += stride) distances.push(times[i]! - times[i - 1]!);
  distances.sort((a, b) => a - b);
  const quantile = (q: number): number => distances[Math.floor((distances.length - 1) * q)] ?? DAY_MS;

  // Where most steps are missing, the median is a gap, and a shorter distance divides nearly all the others.
  const [short, median] = [quantile(0.1), quantile(0.5)];
  const isSparse = median > short * 1.5 && share(distances, (distance) => distance % short === 0) >= 0.9;
  const usual = isSparse && short > 1000 ? short : median;
  const isExact = share(distances, (distance) => distance % usual === 0) >= 0.8;
  const isRegular = share(distances, (distance) => Math.abs(distance - usual) <= usual / 10) >= 0.5;
  // Where rows come when they please, the median is 53 minutes by chance, and only a round step lets days line up.
  const round = isExact || isRegular ? undefined : ROUND_STEPS.find((ms) => Math.abs(Math.log(usual / ms)) < 0.25);
  if (round) return roundStep(round, 0);
  const isYearly = usual >= 365 * DAY_MS;
  return roundStep(usual, isExact && !isYearly ? 0 : 0.05);
}

/** The step in the longest unit that comes within the tolerance. */
function roundStep(ms: number, tolerance: number): Step {
  for (const [granularity] of SPELLINGS) {
    const unit = stepOf(granularity, 1)!;
    const count = Math.round(ms / unit.ms);
    // February is 8% short of the mean month.
    const allowed = unit.ms === MONTH_MS && tolerance > 0 ? 3 * DAY_MS : ms * tolerance;
    if (count > 0 && Math.abs(count * unit.ms - ms) <= allowed) return stepOf(granularity, count)!;
  }
  return stepOf("microsecond", 1)!;
}
