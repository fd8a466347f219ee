import { ECHO, type Memory } from "./model/memory.js";
import type { Rhythm } from "./model/rhythm.js";
import type { Band } from "./verdict.js";

/** Inside this many mean errors, a value is back to normal however small the event. */
const NOISE = 3;
/** The excess keeps whole numbers from tying. */
const HALF = 0.500_001;

/** A run of anomalies. While it lasts, the series is held against what would have been expected without it. */
export class Event {
  /** Its points so far; 0 when there is no event. */
  length = 0;
  start = 0;
  /** Its first deviation on its present side, and the expected value and margin then. 0 while it is only stuck. */
  deviation = 0;
  expected = 0;
  margin = 0;
  /** It crept up, so the last points before it are no guide to what is normal. */
  isDrift = false;
  /** It began like one a cycle earlier, so it may be on a schedule. */
  isEcho = false;

  open(slot: number, isDrift: boolean): void {
    this.start = slot;
    this.isDrift = isDrift;
    this.deviation = 0;
  }

  /** Adds the point at `slot`, and marks it in the memory. `forgets` is false for a series that is known whole. */
  extend(memory: Memory, slot: number, band: Band, rhythms: readonly Rhythm[], forgets: boolean): void {
    const value = memory.valueAt(slot);
    const deviation = value - band.expectedValue;
    const margin = deviation > 0 ? band.upperMargin : band.lowerMargin;
    if (Math.abs(deviation) > margin && Math.sign(deviation) !== Math.sign(this.deviation)) {
      this.deviation = deviation;
      this.expected = band.expectedValue;
      this.margin = margin;
    }
    const echoed = rhythms.filter(({ cycle }) => {
      const then = slot - cycle.lag(memory.timeAt(slot), 1);
      const isAlike = Math.abs(memory.valueAt(then) - value) < (1 - HALF) * Math.abs(deviation);
      return then < this.start && isAlike && memory.markAt(then) > 0;
    });
    if (this.length++ === 0) this.isEcho = echoed.length > 0;
    const speaksForBoth = forgets && echoed.some(({ cycle }) => memory.holdsOnlyOne(cycle.length));
    memory.mark(slot, speaksForBoth ? ECHO : slot - this.start + 1);
  }

  /** Narrows a band on the event's side: it is over only when a value is nearer to normal than to the event. */
  hold(band: Band, meanError: number, isSigned: boolean): void {
    if (this.deviation === 0) return;
    const { expectedValue } = band;
    const half = HALF * Math.abs(this.deviation);
    // An outage takes less away at night.
    const scaled = isSigned || expectedValue >= this.expected ? half : (half * expectedValue) / this.expected;
    const noise = Math.min(half, NOISE * meanError);
    if (this.deviation > 0) band.upperMargin = Math.min(band.upperMargin, Math.max(scaled, noise));
    else band.lowerMargin = Math.min(band.lowerMargin, Math.max(scaled, Math.min(noise, Math.abs(expectedValue) / 3)));
  }
}
