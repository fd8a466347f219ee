import { WINDOW, type Detector } from "./detectors.js";
import type { LabelledSeries } from "./read-labelled-series.js";

export interface AlertCounts {
  incidents: number;
  caught: number;
  falseAlerts: number;
}

/** An alert this soon after a false one is not counted again. */
const ROWS_OF_ONE_ALERT = 5;

/**
 * An alert is a row that opens a run of flags, so holding a flag costs nothing and flagging everything catches nothing.
 * An incident is a run of labelled rows, and is caught by an alert in it or next to it.
 */
export function countAlerts(labels: readonly boolean[], flags: readonly boolean[]): AlertCounts {
  const counts = { incidents: 0, caught: 0, falseAlerts: 0 };
  const alerts = flags.map((flag, row) => flag && !flags[row - 1]);
  let lastFalseAlert = -Infinity;
  for (let row = 0; row < labels.length; row++) {
    if (labels[row] && !labels[row - 1]) {
      const after = labels.indexOf(false, row);
      counts.incidents++;
      if (alerts.slice(Math.max(0, row - 1), after < 0 ? undefined : after + 1).includes(true)) counts.caught++;
    }
    const isNearIncident = labels[row - 1] || labels[row] || labels[row + 1];
    if (alerts[row] && !isNearIncident && row - lastFalseAlert > ROWS_OF_ONE_ALERT) {
      counts.falseAlerts++;
      lastFalseAlert = row;
    }
  }
  return counts;
}

/** Adds the counts of a set's series, then takes the ratios. */
export function scoreAlerts(series: readonly AlertCounts[]): AlertCounts & { recall: number; f1: number } {
  const total = (key: keyof AlertCounts) => series.reduce((sum, counts) => sum + counts[key], 0);
  const [incidents, caught, falseAlerts] = [total("incidents"), total("caught"), total("falseAlerts")];
  return {
    incidents,
    caught,
    falseAlerts,
    recall: caught / incidents,
    f1: (2 * caught) / (caught + falseAlerts + incidents),
  };
}

/** The first 71 rows, and their labels, do not count. */
export function scoreSet(set: readonly LabelledSeries[], detector: Detector): ReturnType<typeof scoreAlerts> {
  return scoreAlerts(
    set.map((series) => countAlerts(series.incident.slice(WINDOW - 1), detector(series).slice(WINDOW - 1))),
  );
}
