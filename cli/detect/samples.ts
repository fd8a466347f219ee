/** Two lists in step, which take a fraction of the memory of a list of objects. `NaN` is a missing value. */
export interface Samples {
  times: number[];
  values: number[];
}

/** One series, ascending by time. Without times in the file, `times` count the rows. */
export interface SeriesSamples extends Samples {
  /** For rows that give a start and an end, the time between them. */
  lengths?: number[];
}
