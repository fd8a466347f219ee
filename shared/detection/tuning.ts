/**
 * Every constant of the judge that was chosen by looking at benchmark results. One set serves all series.
 * It is an object so that the `held-out` benchmark can choose it anew without one publisher's data.
 */
export const TUNING = {
  /** The margin at sensitivity 95, in spreads. */
  width: 3.1,
  /** The margin at sensitivity 99 as a share of that, for normal noise. */
  widthAt99: 0.64,
  /** The spread is tail^tailWeight × bulk^(1 − tailWeight). */
  tailWeight: 0.7,
  /** A spread measured on n points is widened by 1 + fewPoints / n. */
  fewPoints: 12,
  /** A spike is a rise of at most this many points. It enters the tail, cut off at `spikeCap` margins. */
  spikePoints: 6,
  spikeCap: 2,
  /** In a heavy-tailed series, a rise is no anomaly when this many errors in memory were as large. */
  precedents: 4,
  /** The most that the lower margin can be, as a multiple of the upper. */
  mostLower: 1.3,
  /** A collapse needs this share of the evidence that another fall needs. */
  collapseEvidence: 0.65,
  /** Forecasts are weighed by their errors over about this many points. */
  skillSpan: 100,
  /** A drift is this many times the farthest that the series had strayed from its usual course. */
  driftFactor: 3,
};
