import { Course, SMOOTHING } from "./course.js";

/** Forecasts without a rhythm: the mean of about a window, the last value, and the mean of the last few. */
export class Level extends Course {
  followed = 0;

  follow(value: number, leastGain: number, window: number): void {
    if (++this.followed === 1) this.usual = this.smoothed = value;
    this.usual += (value - this.usual) / Math.min(this.followed, window);
    this.latest = value;
    this.smoothed += (value - this.smoothed) * Math.max(SMOOTHING, leastGain);
  }
}
