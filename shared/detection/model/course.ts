/** Errors are squared in units of the series' first value, and kept within what a number holds. */
const LARGEST_ERROR = 1e60;

/** The weight of the newest point in a smoothed forecast. */
export const SMOOTHING = 1 / 3;

/**
 * One account of where a series goes: its level, or one of its rhythms. It makes three forecasts, and keeps the mean
 * squared error of each. A forecast is NaN when the course has nothing to go by.
 */
export class Course {
  /** What is usual at this time. */
  usual = NaN;
  /** The same, moved by how far the last point was from it. */
  latest = NaN;
  /** The same, moved by how far the last few points were. */
  smoothed = NaN;

  usualError = 0;
  latestError = 0;
  smoothedError = 0;
  tries = 0;

  /** A newcomer starts level with the best, so that a quiet first night does not make it look perfect. */
  enter(error: number): void {
    this.usualError = this.latestError = this.smoothedError = error;
    this.tries = 1;
  }

  /** After a gap only `usual` is scored, since the others are then out of date. */
  score(value: number, unit: number, span: number, isAfterGap: boolean): void {
    const gain = 1 / Math.min(++this.tries, span);
    this.usualError += gain * (squared((value - this.usual) / unit) - this.usualError);
    if (isAfterGap && this.tries > 1) return;
    this.latestError += gain * (squared((value - this.latest) / unit) - this.latestError);
    this.smoothedError += gain * (squared((value - this.smoothed) / unit) - this.smoothedError);
  }

  get leastError(): number {
    return Math.min(this.usualError, this.latestError, this.smoothedError);
  }
}

function squared(error: number): number {
  return Math.min(LARGEST_ERROR, error * error);
}
