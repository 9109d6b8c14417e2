import { ANY_NUMBER, type Estimator, type Margin, standardError } from "./estimator.js";

/**
 * The estimator of a function `of` of other estimators of the same run. The jackknife accounts for their correlation.
 * Their margins are not sampling error and do not cancel, so the effect of each on `of` is found alone, and the
 * effects are added.
 */
export function derivedEstimator(
  inputs: readonly Estimator[],
  replications: number,
  of: (values: readonly number[]) => number,
): Estimator | undefined {
  const values = inputs.map(({ value }) => value);
  const value = of(values);
  const leaveOneOut = Array.from({ length: replications }, (_, i) => of(inputs.map((input) => input.leaveOneOut[i])));
  if (!Number.isFinite(value) || !leaveOneOut.every(Number.isFinite)) return undefined;

  const effect = (index: number, shift: number): number => {
    const { low, high } = inputs[index].domain;
    const change = of(values.with(index, Math.min(high, Math.max(low, values[index] + shift)))) - value;
    return Number.isNaN(change) ? 0 : change;
  };
  const margin = (t: number): Margin => {
    let below = 0;
    let above = 0;
    inputs.forEach((input, index) => {
      const own = input.margin(t);
      const effects = [effect(index, -own.below), effect(index, own.above)];
      below -= Math.min(0, ...effects);
      above += Math.max(0, ...effects);
    });
    return { below, above };
  };
  const samplingError = (t: number): number =>
    inputs.reduce(
      (sum, input, index) => sum + Math.abs(effect(index, input.samplingError?.(t) ?? 0)),
      t * standardError(leaveOneOut),
    );
  // An input with no upper end can move the result either way, without limit.
  const isUnbounded = (t: number): boolean => inputs.some((input) => input.isOpenAbove?.(t));
  const caveat = inputs.find((input) => input.caveat)?.caveat;
  return {
    value,
    leaveOneOut,
    controls: inputs.reduce((most, { controls = 0 }) => Math.max(most, controls), 0),
    margin,
    samplingError,
    isOpenAbove: isUnbounded,
    domain: ANY_NUMBER,
    sparse: false,
    caveat,
  };
}
