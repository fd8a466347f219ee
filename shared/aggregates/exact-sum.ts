/**
 * A sum kept without rounding, as doubles that do not overlap, so that it does not depend on the order in which
 * events arrive. Shewchuk, "Adaptive Precision Floating-Point Arithmetic" (1997). It seldom has more than three parts.
 *
 * Example: adding 1e100, 1 and -1e100 gives 1, where plain addition gives 0.
 */
export type ExactSum = number[];

export function addExactly(sum: ExactSum, value: number): void {
  let kept = 0;
  for (let index = 0; index < sum.length; index++) {
    const part = sum[index]!;
    const rounded = value + part;
    const error = Math.abs(value) < Math.abs(part) ? value - (rounded - part) : part - (rounded - value);
    if (error !== 0) sum[kept++] = error;
    value = rounded;
  }
  sum[kept] = value;
  sum.length = kept + 1;
}

/** The double nearest to the sum. */
export function roundSum(sum: ExactSum): number {
  let index = sum.length - 1;
  let total = sum[index] ?? 0;
  let error = 0;
  while (error === 0 && index > 0) {
    const part = sum[--index]!;
    const rounded = total + part;
    error = part - (rounded - total);
    total = rounded;
  }
  // A tie was rounded to even; the smaller parts may show that it was no tie.
  const tipsOver = Math.sign(sum[index - 1] ?? 0) === Math.sign(error) && total + 2 * error - total === 2 * error;
  return tipsOver ? total + 2 * error : total;
}
