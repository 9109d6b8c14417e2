/**
 * Ramaswami's recursion for a random walk without phases, where it is a discrete renewal equation. This is the scalar
 * fast path of the method for M/G/1-type chains in mg1-type.ts. It only adds, so small terms stay accurate.
 */

import { pmfMoment, tails } from "../pmf/index.js";
import type { WorkLimit } from "../work-limit.js";
import { finiteSequence, firstTerms, isGeometric } from "./geometric-tail.js";

const WHAT = "listing the levels of a random walk";
/** The number of levels between two tests of whether the recursion may stop. */
const STRIDE = 32;
/** If the walk drifts up, the visits grow geometrically. They are scaled down whenever they pass this. */
const HUGE = 1e100;

/** `divisor` x[k] = source[k] + the sum of rises[i] x[k - i] over i >= 1. */
interface RenewalEquation {
  readonly source: Float64Array;
  readonly rises: Float64Array;
  readonly divisor: number;
  /** The divisor less the sum of the rises, which callers know without that subtraction. */
  readonly defect: number;
}

export interface LevelVisits {
  readonly visits: Float64Array;
  /** The factor by which the visits were multiplied to avoid overflow. It is 1 for a walk that drifts down. */
  readonly scale: number;
}

/**
 * The mean visits to each level of the walk X -> X - 1 + step, from the balance of level crossings: the coefficients
 * of source(z) / (1 - T(z)), where T has the coefficients P(step > i). The list ends at `maxLength`, or where the
 * visits to all higher levels sum to at most `cutOff`.
 */
export function skipFreeVisits(
  source: Float64Array,
  step: Float64Array,
  cutOff: number,
  limit: WorkLimit,
  maxLength = Infinity,
): LevelVisits {
  limit.spend(2 * Math.min(step.length, maxLength) ** 2, WHAT);
  const equation = { source, rises: tails(step), divisor: step[0], defect: 1 - pmfMoment(step) };
  return solveRenewal(equation, cutOff, limit, maxLength);
}

/**
 * The pmf of a sum of ladder heights, without a tail of at most `cutOff`. Each height has the defective pmf `rises`,
 * and the sum ends with the first that fails to occur, which has the probability `defect`.
 */
export function geometricSum(defect: number, rises: Float64Array, cutOff: number, limit: WorkLimit): Float64Array {
  return solveRenewal({ source: Float64Array.of(defect), rises, divisor: 1, defect }, cutOff, limit, Infinity).visits;
}

function solveRenewal(equation: RenewalEquation, cutOff: number, limit: WorkLimit, maxLength: number): LevelVisits {
  const { source, rises, divisor, defect } = equation;
  const [risesPast, sourcePast] = [tails(rises), tails(source)];
  const width = Math.min(rises.length, maxLength);
  let visits: Float64Array = new Float64Array(Math.min(maxLength, 1024));
  let scale = 1;
  let firstPositive = 0;
  for (let k = 0; k < maxLength; k++) {
    if (k === visits.length) visits = firstTerms(finiteSequence(visits), Math.min(maxLength, 2 * k), limit);
    const up = (k < source.length ? scale * source[k] : 0) + lookBack(visits, k, rises, 1);
    if (up > HUGE * divisor) {
      const factor = divisor / up;
      for (let j = firstPositive; j < k; j++) visits[j] *= factor;
      while (firstPositive < k && visits[firstPositive] === 0) firstPositive++;
      scale *= factor;
      visits[k] = 1;
    } else visits[k] = up === 0 ? 0 : up / divisor;

    if (k % STRIDE !== STRIDE - 1) continue;
    limit.spend(STRIDE * Math.min(k, width), WHAT);
    if (defect <= 0) continue;
    const head = visits.subarray(0, k + 1);
    const remaining = ((k < source.length ? sourcePast[k] : 0) + lookBack(visits, k, risesPast, 0)) / defect;
    if (remaining <= cutOff) return { visits: head, scale };
    const ratio = k >= source.length && k >= width && width > STRIDE ? limitingRatio(head, width) : undefined;
    if (ratio === undefined) continue;
    const length = head.length + Math.ceil(Math.log(cutOff / remaining) / Math.log(ratio));
    return { visits: firstTerms({ head, period: 1, ratio }, Math.min(maxLength, length), limit), scale };
  }
  return { visits, scale };
}

/** The sum of weights[i] × visits[k - i], from i = `first` on. */
function lookBack(visits: Float64Array, k: number, weights: Float64Array, first: number): number {
  let sum = 0;
  for (let i = Math.min(k, weights.length - 1); i >= first; i--) sum += weights[i] * visits[k - i];
  return sum;
}

/** The recursion reads only the last `width` terms. Once those are geometric up to rounding, so are all later ones. */
function limitingRatio(head: Float64Array, width: number): number | undefined {
  const ratio = (head[head.length - 1] / head[head.length - 1 - width]) ** (1 / width);
  const rounding = (lag: number): number => Math.min(1e-11, lag * Number.EPSILON * (8 + Math.sqrt(width)));
  return ratio > 0 && ratio < 1 && isGeometric({ head, period: 1, ratio }, width, rounding) ? ratio : undefined;
}
