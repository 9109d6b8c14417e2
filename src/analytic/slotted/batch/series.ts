/** Infinite sequences that end in a geometric tail. Under heavy load that tail is nearly all of them. */

import { tails, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { advance, endOf, type Kernel, WHAT } from "./counts.js";

/** The share of a sequence that is left off its end. */
export const TAIL_CUT = 1e-26;
/** How closely, relatively, a stretch must follow a geometric law to be continued as one. */
const SETTLED = 1e-11;
/** An entry below this share of its level may deviate as if it were that large. */
const MINOR = 1e-9;

/** Levels of `stride` entries. Past `head`, each is `ratio` times the one before. */
export interface Series {
  readonly head: Float64Array;
  readonly stride: number;
  readonly ratio: number;
}

export interface Recursion {
  readonly stride: number;
  /** By lag: a bound on what a unit of one level sends to the level that much higher. */
  readonly influence: Float64Array;
  /** By level: a bound on what comes in from outside. */
  readonly inflow: Float64Array;
  /** Writes one level. It may also add to the levels that it influences. */
  step(values: Float64Array, level: number): void;
}

/**
 * Runs a linear recursion with non-negative coefficients until it has died out, or until all that still acts on it is
 * geometric: from there on it stays so.
 */
export function unroll(recursion: Recursion, limit: WorkLimit): Series {
  const { stride, influence, inflow, step } = recursion;
  let values = new Float64Array(0);
  for (let level = 0, levels = 8; ; levels = Math.ceil(1.12 * levels) + 1) {
    const needed = (levels + influence.length + 1) * stride;
    if (values.length < needed) {
      limit.hold(4 * needed, WHAT);
      const grown = new Float64Array(needed + levels * stride);
      grown.set(values);
      values = grown;
    }
    for (; level < levels; level++) step(values, level);
    const head = values.subarray(0, levels * stride);
    const remembered = head.subarray(-stride * (influence.length + 1));
    if (levels > inflow.length && total(remembered) <= 1e-4 * TAIL_CUT * total(head)) return { head, stride, ratio: 0 };
    const ratio = settledRatio(head, recursion);
    if (ratio !== undefined) return { head, stride, ratio };
  }
}

/** The last quarter must be geometric. Earlier levels, and what is yet to come in, may deviate as far as they hardly act. */
function settledRatio(head: Float64Array, { stride, influence, inflow }: Recursion): number | undefined {
  const top = head.length / stride - 1;
  const stretch = Math.ceil(top / 4);
  const levelAt = (lag: number): Float64Array => head.subarray((top - lag) * stride, (top - lag + 1) * stride);
  const last = levelAt(0);
  const size = total(last);
  const growth = Math.log(total(levelAt(stretch)) / size) / stretch;
  if (!(growth > 0 && growth < Infinity)) return undefined;
  // A short stretch of a slow decay must fit better, since its ratio is raised to a high power.
  const tolerance = SETTLED * Math.min(1, 10 * stretch * growth);
  const grown = (mass: number, lag: number): number => (mass > 0 ? Math.exp(Math.log(mass) + growth * lag) : 0);
  if (!(total(inflow.subarray(top).map(grown)) <= tolerance * size)) return undefined;
  const acting = tails(influence.map(grown));
  if (!((acting[top] ?? 0) <= tolerance)) return undefined;
  for (let lag = 1; lag <= Math.min(top, Math.max(stretch, acting.length)); lag++) {
    const slack = lag <= stretch ? tolerance : tolerance / Math.min(1, acting[lag - 1]);
    const [level, factor] = [levelAt(lag), Math.exp(-growth * lag)];
    for (let at = 0; at < stride; at++) {
      if (!(Math.abs(level[at] * factor - last[at]) <= slack * (last[at] + MINOR * size))) return undefined;
    }
  }
  return Math.exp(-growth);
}

export function finite(head: Float64Array): Series {
  return { head, stride: 1, ratio: 0 };
}

function beyondHead({ head, stride, ratio }: Series): number {
  return (total(head.subarray(-stride)) * ratio) / (1 - ratio);
}

export function sumOfSeries(series: Series): number {
  return total(series.head) + beyondHead(series);
}

export function scaledSeries(series: Series, factor: number): Series {
  return { ...series, head: series.head.map((value) => value * factor) };
}

/** The number of entries that hold all but `TAIL_CUT` of the sum. */
export function lengthOf(series: Series): number {
  const excess = beyondHead(series) / (TAIL_CUT * sumOfSeries(series));
  const levels = excess > 1 ? Math.ceil(-Math.log(excess) / Math.log(series.ratio)) : 0;
  return series.head.length + levels * series.stride;
}

export function listed(series: Series, limit: WorkLimit, length = lengthOf(series)): Float64Array {
  const { head, stride, ratio } = series;
  if (length <= head.length) return head.subarray(0, length);
  // A law holds its two cumulative sums as well.
  limit.hold(5 * length, WHAT);
  limit.spend(3 * length, WHAT);
  const values = new Float64Array(length);
  values.set(head);
  if (ratio > 0) for (let at = head.length; at < length; at++) values[at] = ratio * values[at - stride];
  return values;
}

/** `advance` of a whole series, listed. Only the stretch before the result turns geometric is convolved. */
export function advanceSeries(series: Series, kernel: Kernel, limit: WorkLimit): Float64Array {
  if (series.ratio === 0) return advance(series.head, kernel, limit);
  const length = series.head.length + Math.ceil(endOf(kernel) / series.stride) * series.stride;
  return listed({ ...series, head: advance(listed(series, limit, length), kernel, limit, length) }, limit);
}
