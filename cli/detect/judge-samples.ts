import { fillGaps } from "../../shared/detection/api/fill-gaps.js";
import { judgeEntire } from "../../shared/detection/judge-entire.js";
import { createJudge, type JudgeOptions } from "../../shared/detection/judge.js";
import { verdictFor, type Verdict } from "../../shared/detection/verdict.js";
import type { Settings } from "./request-settings.js";
import type { Series } from "./to-series.js";

export interface Judgement {
  /** One for each value; `null` where it is missing or has too few points before it. */
  verdicts: (Verdict | null)[];
  /** The season that entire mode found, in steps. */
  period?: number;
}

/** Judges a series all at once, or in last mode as a monitor does: each point by those before it. */
export function judgeSamples(series: Series, options: JudgeOptions, { mode, imputation }: Settings): Judgement {
  const { values, slots, clock, cut } = series;
  const isJudged = (i: number): boolean => !Number.isNaN(values[i]) && !cut.includes(i);
  // Of several values in one slot the first is evidence for the band, and each is then held against that band.
  const evidence: number[] = [];
  for (const i of values.keys()) if (isJudged(i) && slots[i] !== slots[evidence.at(-1)!]) evidence.push(i);

  const known = {
    values: evidence.map((i) => values[i]!),
    slots: evidence.map((i) => slots[i]! - slots[evidence[0]!]!),
  };
  const filled = imputation && fillGaps(known, imputation, options.period);
  const times =
    filled && filled.values.length > evidence.length
      ? filled.values.map((_, slot) => clock[evidence[0]!]! + slot * (options.stepMs ?? 1))
      : evidence.map((i) => clock[i]!);
  const seen = (filled ?? known).values;
  const judged: Judgement =
    mode === "last" ? slide(times, seen, options) : judgeEntire(times, seen, options, filled?.slots);

  let at = -1;
  const verdicts = values.map((value, i) => {
    if (!isJudged(i)) return null;
    const isEvidence = evidence[at + 1] === i;
    if (isEvidence) at++;
    const verdict = judged.verdicts[filled?.slots[at] ?? at] ?? null;
    return isEvidence || !verdict ? verdict : heldAgainst(value, verdict, options);
  });
  return { verdicts, period: judged.period };
}

function slide(times: number[], values: readonly (number | null)[], options: JudgeOptions): Judgement {
  const judge = createJudge(options);
  return { verdicts: values.map((value, i) => judge.next(times[i]!, value) ?? null) };
}

function heldAgainst(value: number, band: Verdict, { minChange = 0 }: JudgeOptions): Verdict {
  const verdict = verdictFor(value, band);
  return Math.abs(value - band.expectedValue) < minChange ? { ...verdict, isAnomaly: false, severity: 0 } : verdict;
}
