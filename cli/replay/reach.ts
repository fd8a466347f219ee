import { bucketOf } from "../../shared/series/buckets.js";
import { union, type Interval, type Intervals } from "../../shared/series/intervals.js";

/** An end of the file is held against this many of the buckets next to it. */
const NEIGHBOURS = 12;
/** A shorter stretch without events dents no bucket. */
const LEAST_SHARE = 0.05;

/** The time that a file's events cover. */
export class Reach {
  /** For each bucket, how long after its start the events begin, and how long before its end they stop. */
  readonly #margins = new Map<number, { before: number; after: number }>();

  constructor(private readonly stepMs: number) {}

  /** `lengthMs` is that of a row which stands for an interval. */
  add(time: number, lengthMs = 0): void {
    const bucket = bucketOf(time, this.stepMs);
    let margins = this.#margins.get(bucket);
    if (!margins) this.#margins.set(bucket, (margins = { before: Infinity, after: Infinity }));
    margins.before = Math.min(margins.before, time - bucket);
    margins.after = Math.min(margins.after, Math.max(0, bucket + this.stepMs - time - lengthMs));
  }

  /** The buckets that hold events. */
  filled(): Intervals {
    return union([...this.#margins.keys()].map((bucket): Interval => [bucket, bucket + this.stepMs]));
  }

  /**
   * From the first bucket to the last, less the part of either that the file leaves out. That shows in a longer
   * silence than its neighbours have: one reading at the top of each hour covers every hour in full.
   */
  covered(): Interval {
    const buckets = [...this.#margins.keys()].sort((a, b) => a - b);
    const leftOut = (inwards: number[], side: "before" | "after"): number => {
      const [own = 0, ...others] = inwards.map((bucket) => this.#margins.get(bucket)![side]);
      return others.length > 1 && own > Math.max(...others) + LEAST_SHARE * this.stepMs ? own : 0;
    };
    return [
      buckets[0]! + leftOut(buckets.slice(0, NEIGHBOURS + 1), "before"),
      buckets.at(-1)! + this.stepMs - leftOut(buckets.slice(-NEIGHBOURS - 1).reverse(), "after"),
    ];
  }
}
