import { readableNumber, readableTime } from "../formats/readable.js";
import type { Point } from "./point.js";

/** Example: `80 to 140`. A point without a band has none. */
export function describeBand({ expectedValue, lowerMargin, upperMargin }: Point): string | undefined {
  if (expectedValue === null) return undefined;
  return `${readableNumber(expectedValue - lowerMargin!)} to ${readableNumber(expectedValue + upperMargin!)}`;
}

/** Example: `azure posts at 2020-12-17 14:00 UTC: 412, expected 80 to 140: anomaly (severity 0.9)`. */
export function describePoint(point: Point): string {
  const { monitor, group, metric, timestamp, value, status, severity } = point;
  const name = [monitor, group?.slice(0, 80), metric].filter((part) => part !== undefined).join(" ");
  const band = describeBand(point);
  const reading = `${value === null ? "no value" : readableNumber(value)}${point.partial ? " so far" : ""}${band ? `, expected ${band}` : ""}`;
  return `${name} at ${readableTime(timestamp)} UTC: ${reading}: ${point.partial ? "early warning" : (point.reason ?? status)}${severity ? ` (severity ${severity.toFixed(2)})` : ""}`;
}
