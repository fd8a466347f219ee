import type { Zone } from "luxon";
import { DAY_MS } from "../../shared/detection/durations.js";
import { quoted } from "../output/terminal-text.js";

export async function zoneNamed(name: string): Promise<Zone> {
  const { Info } = await import("luxon");
  const zone = Info.normalizeZone(/^[+-]/.test(name) ? `UTC${name}` : name);
  if (zone.isValid) return zone;
  throw new Error(`--timezone ${quoted(name)} is unknown. Use a name such as America/New_York, or UTC+2.`);
}

/** The IANA name of `--timezone`. A fixed offset has none, and no summer time for a rhythm to follow. */
export async function rhythmZone(name: string | undefined): Promise<string | undefined> {
  const zone = name === undefined ? undefined : await zoneNamed(name);
  return zone?.isUniversal === false ? zone.name : undefined;
}

/** Turns the readings of a zone's clocks, in file order, into instants. */
export class WallClock {
  // Asking for an offset takes microseconds, so it is asked once a day, and per row only around a change.
  private readonly offsetsByDay = new Map<number, number>();
  private previous = NaN;
  private lastStep = 0;
  private hasRepeats = false;

  constructor(readonly zone: Zone) {}

  instantOf(reading: number): number {
    const day = Math.floor(reading / DAY_MS);
    const [before, after] = [this.offsetOn(day - 1), this.offsetOn(day + 2)];
    const instant = before === after ? reading - before : this.aroundChange(reading, before, after);
    if (instant === this.previous) this.hasRepeats = true;
    else this.lastStep = instant - this.previous;
    return (this.previous = instant);
  }

  private aroundChange(reading: number, before: number, after: number): number {
    const [first, second] = [before, after]
      .filter((offset) => this.zone.offset(reading - offset) * 60_000 === offset)
      .map((offset) => reading - offset);
    // A reading that the clocks skipped in spring comes from a clock not yet put forward.
    if (first === undefined || second === undefined) return first ?? reading - before;

    // In autumn an hour happens twice: take the reading that carries on the file's direction.
    const isDescending = this.lastStep < 0;
    const [near, far] = isDescending ? [second, first] : [first, second];
    const isPassed = isDescending ? near > this.previous : near < this.previous;
    const isUsed = near === this.previous && !this.hasRepeats && Math.abs(this.lastStep) === second - first;
    return isPassed || isUsed ? far : near;
  }

  private offsetOn(day: number): number {
    let offset = this.offsetsByDay.get(day);
    if (offset === undefined) this.offsetsByDay.set(day, (offset = this.zone.offset(day * DAY_MS) * 60_000));
    return offset;
  }
}
