import type { Aggregate } from "./options.js";
import type { Samples } from "./samples.js";

/** A counter's bucket holds its latest reading. */
export type Combining = Aggregate | "latest";

/** Makes one sample of each run of samples in the same bucket. `bucketOf` is asked in ascending order. */
export function combine({ times, values }: Samples, aggregate: Combining, bucketOf: (time: number) => number): Samples {
  const combined: Samples = { times: [], values: [] };
  for (let i = 0; i < times.length;) {
    const bucket = bucketOf(times[i]!);
    let [count, sum, min, max, latest] = [0, 0, Infinity, -Infinity, NaN];
    for (; i < times.length && bucketOf(times[i]!) === bucket; i++) {
      const value = values[i]!;
      if (Number.isNaN(value)) continue;
      count++;
      latest = value;
      sum += value;
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
    // Equal values keep their exact value, which a sum and a division would not.
    const avg = min === max ? min : sum / count;
    combined.times.push(bucket);
    combined.values.push(count === 0 && aggregate !== "count" ? NaN : { avg, sum, min, max, count, latest }[aggregate]);
  }
  return combined;
}
