/** Enough for a quantile to within a few percent, so longer samples are thinned and the cost stays flat. */
const SAMPLE_SIZE = 512;
/** For a normal distribution, the standard deviation over the median absolute deviation. */
const SIGMAS_PER_MAD = 1.4826;

// Allocating a typed array costs more than selecting from it. Nothing is kept here between calls.
const sample = new Float64Array(SAMPLE_SIZE);

/**
 * The value of the given rank, from 0, among the first `length` values, which it reorders (Hoare's quickselect).
 *
 * @example select(Float64Array.of(30, 10, 20), 3, 1) // 20
 */
export function select(values: Float64Array, length: number, rank: number): number {
  let left = 0;
  let right = length - 1;
  while (left < right) {
    const pivot = values[rank]!;
    let low = left;
    let high = right;
    while (low <= high) {
      while (values[low]! < pivot) low++;
      while (values[high]! > pivot) high--;
      if (low > high) break;
      const swapped = values[low]!;
      values[low++] = values[high]!;
      values[high--] = swapped;
    }
    if (high < rank) left = low;
    if (rank < low) right = high;
  }
  return values[rank]!;
}

/** The median of the values that are not NaN (the upper one of an even count), or 0 without any. */
export function median(values: Float64Array): number {
  const length = drawSample(values);
  return length === 0 ? 0 : select(sample, length, length >> 1);
}

/** The same for a stretch of a short list without NaN. */
export function medianOfFew(values: readonly number[], from = 0, to = values.length): number {
  for (let index = from; index < to; index++) sample[index - from] = values[index]!;
  return select(sample, to - from, (to - from) >> 1);
}

/** The distance from `centre` that the given share of the values stay within. NaN is skipped. */
export function absoluteQuantile(values: Float64Array, share: number, centre = 0): number {
  const length = drawSample(values);
  for (let index = 0; index < length; index++) sample[index] = Math.abs(sample[index]! - centre);
  return length === 0 ? 0 : select(sample, length, Math.floor(share * length));
}

/** The standard deviation around `centre` that the median absolute deviation implies. Outliers do not move it. */
export function robustSigma(values: Float64Array, centre = 0): number {
  return SIGMAS_PER_MAD * absoluteQuantile(values, 0.5, centre);
}

function drawSample(values: Float64Array): number {
  let length = 0;
  if (values.length <= SAMPLE_SIZE) {
    for (let index = 0; index < values.length; index++) {
      if (!Number.isNaN(values[index])) sample[length++] = values[index]!;
    }
    return length;
  }
  let known = 0;
  for (let index = 0; index < values.length; index++) if (!Number.isNaN(values[index])) known++;
  // One value from each equal stretch, at a place that moves by the golden ratio so that it cannot lock onto a season.
  const stretch = Math.max(1, known / SAMPLE_SIZE);
  for (let index = 0, seen = 0, next = 0; index < values.length && length < SAMPLE_SIZE; index++) {
    if (Number.isNaN(values[index]) || seen++ < next) continue;
    sample[length++] = values[index]!;
    next = Math.floor((length + ((length * 0.618034) % 1)) * stretch);
  }
  return length;
}
