import { fromRows } from "../matrix.js";
import { pmfMoment, scaled, shiftPmf, total, trim } from "../pmf/index.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";
import { ladderHeights } from "./ladder-heights.js";
import { geometricSum } from "./scalar-ramaswami.js";

/**
 * The stationary pmf of Lindley's recursion W' = max(0, W + X), where P(X = n - `down`) = `steps[n]`, without a tail
 * of at most `cutOff`. W is a geometric sum of ascending ladder heights. Throws `Unsolved` unless the walk drifts down.
 */
export function reflectedWalk(steps: Float64Array, down: number, cutOff: number, limit: WorkLimit): Float64Array {
  if (trim(steps).length <= down + 1) return Float64Array.of(1);
  // The mass of the steps that are dropped accumulates over a long busy period.
  const { falls, rises, visits } = ladderHeights({ steps: fromRows([steps]), down }, 1e-12 * cutOff, limit);
  const heights = shiftPmf(scaled(rises.data, visits.data[0]), 1);
  const drift = pmfMoment(steps.slice(0, down + 1).reverse()) - pmfMoment(steps.subarray(down));
  // By Wald's identity, which is more accurate than one less the sum of the heights.
  const defect = (drift * visits.data[0]) / (1 + pmfMoment(falls.data.toReversed()));
  if (!(Math.abs(defect + total(heights) - 1) <= 1e-10))
    throw new Unsolved("the ladder heights are not accurate enough");
  return trim(geometricSum(defect, heights, cutOff / 2, limit), cutOff / 2);
}
