import { ANY_NUMBER, type Estimator, type Margin, NO_MARGIN, standardError } from "./estimator.js";

/** A slope is measured over this share of the half-width of an input. */
const SMALL_STEP = 1e-3;

/**
 * The estimator of a function `of` of other estimators of the same run. The jackknife accounts for their correlation.
 * Their margins are not sampling error and do not cancel, so the effect of each on `of` is found alone, and the
 * effects are added.
 *
 * The jackknife sees only the slope at the estimates. Unless `of` is smooth, it may have a step or a corner elsewhere in
 * the interval of an input, so whatever it does there beyond that slope is added too.
 */
export function derivedEstimator(
  inputs: readonly Estimator[],
  replications: number,
  of: (values: readonly number[]) => number,
  isSmooth = true,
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
  const marginFor = (t: number, marginOf: (input: Estimator) => Margin): Margin => {
    let below = 0;
    let above = 0;
    inputs.forEach((input, index) => {
      const own = marginOf(input);
      const error = isSmooth ? 0 : t * standardError(input.leaveOneOut);
      const bySlope = error && Math.abs(effect(index, SMALL_STEP * error)) / SMALL_STEP;
      const effects = [effect(index, -own.below - error), effect(index, own.above + error)];
      below += Math.max(0, -Math.min(...effects) - bySlope);
      above += Math.max(0, Math.max(...effects) - bySlope);
    });
    return { below, above };
  };
  const samplingError = (t: number): number => {
    const { below, above } = isSmooth ? NO_MARGIN : marginFor(t, () => NO_MARGIN);
    return inputs.reduce(
      (sum, input, index) => sum + Math.abs(effect(index, input.samplingError?.(t) ?? 0)),
      t * standardError(leaveOneOut) + (below + above) / 2,
    );
  };
  // An input with no upper end can move the result either way, without limit.
  const isUnbounded = (t: number): boolean => inputs.some((input) => input.isOpenAbove?.(t));
  const caveat = inputs.find((input) => input.caveat)?.caveat;
  return {
    value,
    leaveOneOut,
    controls: inputs.reduce((most, { controls = 0 }) => Math.max(most, controls), 0),
    margin: (t) => marginFor(t, (input) => input.margin(t)),
    samplingError,
    isOpenAbove: isUnbounded,
    domain: ANY_NUMBER,
    sparse: false,
    caveat,
  };
}
