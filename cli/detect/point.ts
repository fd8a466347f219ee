import type { Verdict } from "../../shared/detection/verdict.js";

/** A point as the command prints it. Its fields are worked out on demand, as a file can have millions. */
export class Point {
  constructor(
    /** Milliseconds since 1970, or `null` in a file without times. */
    readonly time: number | null,
    readonly value: number | null,
    readonly verdict: Verdict | null,
    /** The series that it belongs to, in a file of several. */
    readonly group?: string,
  ) {}

  get timestamp(): string | null {
    return this.time === null ? null : new Date(this.time).toISOString();
  }

  get expectedValue(): number | null {
    return this.verdict?.expectedValue ?? null;
  }

  get upperMargin(): number | null {
    return this.verdict?.upperMargin ?? null;
  }

  get lowerMargin(): number | null {
    return this.verdict?.lowerMargin ?? null;
  }

  get isAnomaly(): boolean | null {
    return this.verdict?.isAnomaly ?? null;
  }

  get severity(): number | null {
    return this.verdict?.severity ?? null;
  }

  get reason(): Verdict["reason"] {
    return this.verdict?.reason;
  }

  toJSON(): object {
    const { timestamp, value, expectedValue, upperMargin, lowerMargin, isAnomaly, severity, group, reason } = this;
    return { timestamp, value, expectedValue, upperMargin, lowerMargin, isAnomaly, severity, group, reason };
  }
}
