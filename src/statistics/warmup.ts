import { mean, variance } from "simple-statistics";

const BATCH = 5;
/** A drift must exceed so many standard errors, and this share of the level. */
const DRIFT_ERRORS = 4;
const NEGLIGIBLE_DRIFT = 0.005;

/**
 * MSER-5 (White, Cobb and Spratt 2000): the share of `series` to discard, chosen so that the standard error of the
 * mean of the rest is least. At most a half; a cut that large says that the series never settled.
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
 * Whether the replications are still on their way from the empty state after `share` of their series: the two
 * halves of the rest differ, the same way in most of them, by more than chance allows.
 */
export function drifts(series: readonly ArrayLike<number>[], share: number): boolean {
  if (series.length < 2 || series[0].length === 0) return false;
  const rises = series.map((path) => {
    const rest = Array.from(path).slice(Math.floor(share * path.length));
    const half = Math.floor(rest.length / 2);
    return half === 0 ? 0 : mean(rest.slice(-half)) - mean(rest.slice(0, half));
  });
  const level = mean(series.map((path) => path[path.length - 1]));
  const error = Math.sqrt(variance(rises) / (rises.length - 1));
  return Math.abs(mean(rises)) > Math.max(DRIFT_ERRORS * error, NEGLIGIBLE_DRIFT * level);
}
