/** Detects the initial transient: how long a warm-up to discard, and whether it was long enough. */
import { mean, variance } from "simple-statistics";

const BATCH = 5;
/** A drift counts if it exceeds both this many standard errors and this share of the series' final value. */
const DRIFT_ERRORS = 4;
const NEGLIGIBLE_DRIFT = 0.005;
const LASTING_RISE = 1.4;

/**
 * MSER-5 (White, Cobb and Spratt 2000): the share of `series` to discard, chosen so that the standard error of the
 * mean of the rest is least. At most a half; a cut that large means that the transient has not ended.
 */
export function mserCut(series: readonly number[]): number {
  const batches = Array.from({ length: Math.floor(series.length / BATCH) }, (_, i) =>
    mean(series.slice(i * BATCH, (i + 1) * BATCH)),
  );
  let cut = 0;
  let least = Infinity;
  for (let dropped = 0; 2 * dropped <= batches.length && dropped < batches.length; dropped++) {
    const squaredError = variance(batches.slice(dropped)) / (batches.length - dropped);
    if (squaredError < least * (1 - 1e-9)) {
      least = squaredError;
      cut = dropped / batches.length;
    }
  }
  return cut;
}

/**
 * Whether the transient from the empty state lasts beyond the first `share` of each replication's series. The rest is
 * split in two halves, and the difference of their means is tested over the replications.
 */
export function drifts(series: readonly ArrayLike<number>[], share: number): boolean {
  if (series.length < 2 || series[0].length === 0) return false;
  const rises = series.map((path) => {
    const rest = Array.from(path).slice(Math.floor(share * path.length + 1e-9));
    const half = Math.floor(rest.length / 2);
    return half === 0 ? 0 : mean(rest.slice(-half)) - mean(rest.slice(0, half));
  });
  const level = mean(series.map((path) => path[path.length - 1]));
  const error = Math.sqrt(variance(rises) / (rises.length - 1));
  return Math.abs(mean(rises)) > Math.max(DRIFT_ERRORS * error, NEGLIGIBLE_DRIFT * level);
}

/**
 * Whether the series rise to their very end. From the second quarter to the last, a queue that is overloaded grows by a
 * factor of 2.3, and one at a load of exactly 1 by 1.5.
 */
export function keepsRising(series: readonly Float64Array[]): boolean {
  const quarter = Math.floor(series[0].length / 4);
  const level = (nth: number): number =>
    mean(series.map((path) => mean([...path.subarray(nth * quarter, (nth + 1) * quarter)])));
  return quarter > 0 && drifts(series, 0.25) && level(3) > LASTING_RISE * level(1);
}
