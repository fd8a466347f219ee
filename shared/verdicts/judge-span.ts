import type { Monitor } from "../monitors/monitor.js";
import { subtract } from "../series/intervals.js";
import type { Change } from "../storage/table.js";
import type { FreshPoint } from "./fresh-verdicts.js";
import type { Span } from "./read-spans.js";
import type { SeriesFold } from "./series-fold.js";
import type { ShardState } from "./shard-state.js";
import {
  isSameJudged,
  judgedPoint,
  statusOf,
  toPoint,
  verdictRows,
  type Judged,
  type Verdicts,
} from "./verdict-rows.js";

export interface Liveness {
  monitor: Monitor;
  /** A bucket that ended before this is history, even if no marker says so. */
  liveFrom: number;
  /** When the present settings, or engine, came into use. */
  liveSince: number;
}

export interface JudgedSpan {
  /** The verdict rows that differ from the stored ones. */
  changes: Change[];
  /** The points whose value or status is new. A band that only moved is stored without a word. */
  judged: FreshPoint[];
  /** Those of them that incidents have to follow. */
  fresh: FreshPoint[];
}

function isNew(before: Judged | undefined, after: Judged | undefined): boolean {
  if (before === undefined || after === undefined) return before !== after;
  return (
    before.value !== after.value ||
    statusOf(before) !== statusOf(after) ||
    before.partial !== after.partial ||
    before.verdict?.settled !== after.verdict?.settled
  );
}

const matters = (judged?: Judged): boolean => Boolean(judged?.verdict?.isAnomaly || judged?.verdict?.settled);

/** Judges some series over a span, and compares the result with what is stored. */
export async function judgeSpan(
  { monitor, liveFrom, liveSince }: Liveness,
  { coverage }: ShardState,
  folds: readonly SeriesFold[],
  { interval: [from, to], totals }: Span,
  stored: ReadonlyMap<number, Verdicts>,
): Promise<JudgedSpan> {
  const result: JudgedSpan = { changes: [], judged: [], fresh: [] };
  for (let bucket = from; bucket < to; bucket += monitor.stepMs) {
    const end = bucket + monitor.stepMs;
    const isLive = end >= liveFrom && subtract([[bucket, end]], coverage.history).length > 0;
    const verdicts: Verdicts = new Map();
    let changed = false;

    for (const fold of folds) {
      const before = stored.get(bucket)?.get(fold.key);
      const after = await fold.next(bucket, totals, before, isLive || before?.partial === true);
      if (after) verdicts.set(fold.key, after);
      changed ||= !isSameJudged(before, after);
      if (!isNew(before, after)) continue;

      const point = after
        ? judgedPoint(fold.series, bucket, after)
        : toPoint(fold.series, bucket, fold.measure(bucket, totals), "empty");
      // New settings, or a new engine, are no reason to tell anyone of a bucket that already had its verdict.
      const isSecondOpinion = end <= liveSince && before?.verdict && !before.partial && before.value === after?.value;
      const live = isLive && !isSecondOpinion;
      result.judged.push({ ...point, live });
      if (live || matters(before) || matters(after)) result.fresh.push(result.judged.at(-1)!);
    }
    if (changed) result.changes.push(...verdictRows(bucket, verdicts));
  }
  return result;
}
