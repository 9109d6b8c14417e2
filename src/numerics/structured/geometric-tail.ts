/** Infinite sequences that end in a geometric tail, and the test of whether a sequence has reached that tail. */

import { copiedInto, total } from "../pmf/index.js";
import type { WorkLimit } from "../work-limit.js";

const WHAT = "listing a geometric tail";

/** From x = `from` on, the term at x + `period` is `ratio` times that at x. */
export interface GeometricTail {
  readonly from: number;
  readonly ratio: number;
  /** 1 by default. */
  readonly period?: number;
}

/** The terms of `head`, followed by a geometric tail that continues its last `period` terms. A `ratio` of 0 ends it. */
export interface TailedSequence<Terms = Float64Array> {
  readonly head: Terms;
  readonly period: number;
  readonly ratio: number;
}

/**
 * Whether each of the `periods` periods before the last one of the head, continued by `ratio`, predicts the last one to
 * a relative `tolerance`. A term below `least` may deviate as if it were that large.
 */
export function isGeometric(
  { head, period, ratio }: TailedSequence<ArrayLike<number>>,
  periods: number,
  tolerance: (lag: number) => number,
  least = 0,
): boolean {
  for (let lag = periods; lag > 0; lag--) {
    const [decay, allowed] = [ratio ** lag, tolerance(lag)];
    for (let at = head.length - period; at < head.length; at++)
      if (!(Math.abs(head[at - lag * period] * decay - head[at]) <= allowed * (head[at] + least))) return false;
  }
  return true;
}

export function finiteSequence(head: Float64Array): TailedSequence {
  return { head, period: 1, ratio: 0 };
}

function sumOfTail({ head, period, ratio }: TailedSequence): number {
  return (total(head.subarray(-period)) * ratio) / (1 - ratio);
}

export function sumOfSequence(sequence: TailedSequence): number {
  return total(sequence.head) + sumOfTail(sequence);
}

/** The number of terms that hold all but the share `cutOff` of the sum; at least those of the head. */
export function lengthWithin(sequence: TailedSequence, cutOff: number): number {
  const excess = sumOfTail(sequence) / (cutOff * sumOfSequence(sequence));
  const periods = excess > 1 ? Math.ceil(-Math.log(excess) / Math.log(sequence.ratio)) : 0;
  return sequence.head.length + periods * sequence.period;
}

export function firstTerms({ head, period, ratio }: TailedSequence, length: number, limit: WorkLimit): Float64Array {
  if (length <= head.length) return head.subarray(0, length);
  // A distribution that is made of the terms also holds their cumulative sums and some copies.
  limit.hold(5 * length, WHAT);
  limit.spend(3 * length, WHAT);
  const terms = copiedInto(new Float64Array(length), head);
  if (ratio > 0) for (let at = head.length; at < length; at++) terms[at] = ratio * terms[at - period];
  return terms;
}
