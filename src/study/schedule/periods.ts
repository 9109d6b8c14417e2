/** The number present at the starts of the periods of a schedule that repeats, and how long it is remembered. */
import { sampleCorrelation } from "simple-statistics";

/** A correlation counts if it exceeds this many standard errors. */
const ERRORS = 3;

/** A trend has many points in each of a few periods, all with the value at its start. This keeps one of each. */
export function onceEachPeriod(trend: Float64Array, periods: number): Float64Array {
  const length = Math.min(periods, Math.floor(trend.length / 2));
  return Float64Array.from({ length }, (_, i) => trend[Math.floor(((i + 0.5) * trend.length) / length)]);
}

/**
 * The number of points over which the correlation of the series falls by a factor of e, as judged from neighbouring
 * points. It is 0 if they are not correlated. The first point is the empty start, and is left out.
 */
export function relaxationOf(series: readonly Float64Array[]): number {
  const before = series.flatMap((own) => [...own.subarray(1, -1)]);
  const after = series.flatMap((own) => [...own.subarray(2)]);
  const correlation = before.length < 2 ? 0 : sampleCorrelation(before, after);
  if (!(correlation > ERRORS / Math.sqrt(before.length))) return 0;
  return Math.min(series[0].length, -1 / Math.log(Math.min(correlation, 1 - 1e-9)));
}
