export type Status =
  /** Not finished, or waiting for its verdict. */
  | "open"
  | "normal"
  | "anomaly"
  /** Under 12 comparable points so far. */
  | "warming-up"
  /** An average of nothing, or of fewer events than `minCount`. */
  | "empty"
  /** The source was down or out of budget. */
  | "incomplete";

/** One bucket of one series. `null` stands for what is not known. */
export interface Point {
  /** The bucket's start, in ISO 8601. */
  timestamp: string;
  value: number | null;
  expectedValue: number | null;
  upperMargin: number | null;
  lowerMargin: number | null;
  isAnomaly: boolean | null;
  severity: number | null;
  monitor: string;
  metric: string;
  group: string | null;
  status: Status;
  /** The events that fed this metric. */
  count: number;
  /** The value has frozen, so it is an anomaly even inside its band. */
  reason?: "stuck";
  /** The bucket is `open` or `incomplete`, but what it holds so far is already beyond the band for all of it. */
  partial?: true;
  /** The value is estimated from a sample of this many posts. */
  sampleSize?: number;
}

/** The columns of a point in CSV. */
export const POINT_COLUMNS = [
  "timestamp",
  "value",
  "expectedValue",
  "upperMargin",
  "lowerMargin",
  "isAnomaly",
  "severity",
] as const;

export const MONITOR_POINT_COLUMNS = ["monitor", "metric", "group", ...POINT_COLUMNS, "status", "count"] as const;
