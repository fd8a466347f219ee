import { TUNING } from "./tuning.js";

/**
 * The margins' width as a share of that at sensitivity 95: about 0.6 at 99, 1.5 at 80 and 2.1 at 0.
 * It is logarithmic because the useful settings crowd near the top.
 */
export function widthAt(sensitivity: number): number {
  const caution = Math.log((1 + Math.max(0.5, 100 - sensitivity)) / 6) / Math.log(3);
  return 1 + (1 - TUNING.widthAt99) * caution;
}
