/** Linear recursions that end in a geometric tail. Under heavy load, that tail is nearly all of them. */

import { tails, total } from "../../../numerics/pmf/index.js";
import {
  finiteSequence,
  firstTerms,
  isGeometric,
  lengthWithin,
  type TailedSequence,
} from "../../../numerics/structured/geometric-tail.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { type ArrivalKernel, advance, endOf } from "./joint-pmf.js";

/** The share of a sequence that is left off its end. */
export const TAIL_CUT_OFF = 1e-26;
/** The relative error within which the last levels must follow one ratio to be continued by it. */
const TAIL_TOLERANCE = 1e-11;
/** An entry below this share of its level may deviate as if it were that large. */
const MINOR = 1e-9;

interface Recursion {
  readonly stride: number;
  /** For each lag, a bound on what a unit in one level adds to the level that much higher. */
  readonly influence: Float64Array;
  /** For each level, a bound on what is added to it from outside the recursion. */
  readonly inflow: Float64Array;
  /** Writes one level. It may also add to the levels that it influences. */
  step(values: Float64Array, level: number): void;
}

/**
 * Runs a linear recursion with non-negative coefficients until its terms are negligible, or until all the terms that
 * still influence later ones are geometric. The later ones are then geometric too.
 */
export function runRecursion(recursion: Recursion, limit: WorkLimit): TailedSequence {
  const { stride, influence, inflow, step } = recursion;
  let values: Float64Array = new Float64Array(0);
  for (let level = 0, levels = 8; ; levels = Math.ceil(1.12 * levels) + 1) {
    const needed = (levels + influence.length + 1) * stride;
    if (values.length < needed) values = firstTerms(finiteSequence(values), needed + levels * stride, limit);
    for (; level < levels; level++) step(values, level);
    const head = values.subarray(0, levels * stride);
    const remembered = head.subarray(-stride * (influence.length + 1));
    if (levels > inflow.length && total(remembered) <= 1e-4 * TAIL_CUT_OFF * total(head))
      return { head, period: stride, ratio: 0 };
    const ratio = limitingRatio(head, recursion);
    if (ratio !== undefined) return { head, period: stride, ratio };
  }
}

/** The last quarter must be geometric. Earlier levels and later inflows may deviate if they have little influence. */
function limitingRatio(head: Float64Array, { stride, influence, inflow }: Recursion): number | undefined {
  const top = head.length / stride - 1;
  const stretch = Math.ceil(top / 4);
  const levelAt = (lag: number): Float64Array => head.subarray((top - lag) * stride, (top - lag + 1) * stride);
  const size = total(levelAt(0));
  const growth = Math.log(total(levelAt(stretch)) / size) / stretch;
  if (!(growth > 0 && growth < Infinity)) return undefined;
  // A short stretch of a slow decay must fit better, since its ratio is raised to a high power.
  const tolerance = TAIL_TOLERANCE * Math.min(1, 10 * stretch * growth);
  const grown = (mass: number, lag: number): number => (mass > 0 ? Math.exp(Math.log(mass) + growth * lag) : 0);
  if (!(total(inflow.subarray(top).map(grown)) <= tolerance * size)) return undefined;
  const acting = tails(influence.map(grown));
  if (!((acting[top] ?? 0) <= tolerance)) return undefined;
  const slack = (lag: number): number => (lag <= stretch ? tolerance : tolerance / Math.min(1, acting[lag - 1]));
  const [ratio, lags] = [Math.exp(-growth), Math.min(top, Math.max(stretch, acting.length))];
  return isGeometric({ head, period: stride, ratio }, lags, slack, MINOR * size) ? ratio : undefined;
}

/** All the terms, but for the share `TAIL_CUT_OFF`. */
export function allTerms(sequence: TailedSequence, limit: WorkLimit): Float64Array {
  return firstTerms(sequence, lengthWithin(sequence, TAIL_CUT_OFF), limit);
}

/** `advance` of a sequence, with all its terms. Only the part before the result becomes geometric is convolved. */
export function advanceSequence(series: TailedSequence, kernel: ArrivalKernel, limit: WorkLimit): Float64Array {
  if (series.ratio === 0) return advance(series.head, kernel, limit);
  const length = series.head.length + Math.ceil(endOf(kernel) / series.period) * series.period;
  return allTerms({ ...series, head: advance(firstTerms(series, length, limit), kernel, limit, length) }, limit);
}
