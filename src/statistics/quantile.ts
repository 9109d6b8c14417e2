/** Quantiles, with intervals found by inverting the confidence intervals of the tail probabilities. */
import { type Estimator, type Interval, type Margin, NOT_NEGATIVE } from "./estimator.js";
import { type TailPoint, tailRange } from "./tail-curve.js";

export interface QuantileInput {
  readonly curve: readonly TailPoint[];
  /** The least and the greatest value seen. */
  readonly seen: Interval;
  readonly replications: number;
  readonly effectiveSize: number;
}

/** A distribution function within this of the level has reached it: 1 - 0.99 is not 0.01 in floating point. */
const LEVEL_TOLERANCE = 1e-12;

/**
 * The smallest value whose distribution function reaches `level`. The interval holds every value that the intervals
 * of the tails do not rule out. For an integer q these are the intervals of P(x > q - 1) and P(x > q).
 */
export function quantileEstimator(level: number, input: QuantileInput): Estimator {
  const { curve, seen, replications, effectiveSize } = input;
  const target = 1 - level + LEVEL_TOLERANCE;
  const clamp = (x: number): number => Math.min(seen.high, Math.max(seen.low, x));
  const bin = curve.findIndex(({ tail }) => tail <= target);
  const value = clamp(crossing(curve, bin, target, ({ tail }) => tail, curve[bin].low));
  const ceilingAt = (point: TailPoint, t: number): number => tailRange(point, t, effectiveSize).high;
  const isOpenAbove = (t: number): boolean => ceilingAt(curve[curve.length - 1], t) > target;

  const margin = (t: number): Margin => {
    const first = curve.find((point) => tailRange(point, t, effectiveSize).low <= target) ?? curve[bin];
    const last = curve.findLastIndex((point) => ceilingAt(point, t) > target);
    const high = isOpenAbove(t) ? extrapolate(input, target, t) : clamp(curve[last + 1].high);
    return { below: Math.max(0, value - clamp(first.low)), above: Math.max(0, high - value) };
  };

  // The interval of an integer-valued quantile narrows in jumps, which is of no use for planning a run's length.
  // Interpolating linearly within each bin gives one that narrows smoothly.
  const samplingError = (t: number): number => {
    if (isOpenAbove(t)) return Infinity;
    const { below, above } = margin(t);
    const interpolatedEnd = (sign: number): number => {
      const height = ({ tail, error }: TailPoint): number => tail + sign * t * error;
      const index = curve.findIndex((point) => height(point) <= target);
      return crossing(curve, index, target, height, curve[Math.max(0, index - 1)].high);
    };
    return Math.min(below + above, interpolatedEnd(1) - interpolatedEnd(-1)) / 2;
  };

  const leaveOneOut = new Array<number>(replications).fill(value);
  return { value, leaveOneOut, margin, samplingError, isOpenAbove, domain: NOT_NEGATIVE, sparse: false };
}

/** Where `height` falls to `target` within bin `index`, taken as linear from `start` to the bin's upper edge. */
function crossing(
  curve: readonly TailPoint[],
  index: number,
  target: number,
  height: (point: TailPoint) => number,
  start: number,
): number {
  const before = index === 0 ? 1 : height(curve[index - 1]);
  const share = Math.min(1, Math.max(0, (before - target) / (before - height(curve[index]))));
  return start + share * (curve[index].high - start);
}

/** The quantile if, beyond the greatest value seen, the tail decays exponentially at half the observed rate. */
function extrapolate({ seen, effectiveSize }: QuantileInput, target: number, t: number): number {
  const decayLength = (2 * (seen.high - seen.low)) / Math.max(1, Math.log(effectiveSize));
  return seen.high + decayLength * Math.log(Math.min(1, (t * t) / effectiveSize) / target);
}
