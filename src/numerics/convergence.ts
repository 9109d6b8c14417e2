/** First-passage probabilities below this cannot show in a tail of 1e-20. */
export const NEGLIGIBLE = 1e-32;

/** Zeroes entries whose products would be subnormal, which processors handle a hundred times slower. */
export function flush(values: Float64Array): void {
  for (let i = 0; i < values.length; i++) if (values[i] < 1e-150) values[i] = 0;
}

/** The largest change of an entry, in multiples of its tolerance: `relative` times the entry, plus `absolute`. */
export function scaledChange(before: Float64Array, after: Float64Array, relative: number, absolute: number): number {
  let most = 0;
  for (let n = 0; n < after.length; n++)
    most = Math.max(most, Math.abs(after[n] - before[n]) / (relative * after[n] + absolute));
  return most;
}

/** The mean fall per step of the logarithm of the `errors`, over their later half. */
export function convergenceRate(errors: readonly number[]): number {
  const half = Math.floor(errors.length / 2);
  return Math.log(errors[half - 1] / errors[errors.length - 1]) / (errors.length - half);
}
