/** The inner loops of the batch solver: weighted, shifted copies of one array, added to another. */
import { ARRAY_COST, type WorkLimit } from "../../../numerics/work-limit.js";

export const WHAT = "the batch server";
/** A weight that cannot show in any result. Skipping it also keeps slow subnormal numbers away. */
export const TINY = 1e-50;
/** The operations that a call and its fresh array are worth. */
export const CALL_COST = ARRAY_COST + 100;
/** So many operations may be done before they are charged. */
const SHORT_PIECE = 1e6;

/** target[at + i] += weight * source[i], as far as `target` reaches. */
export function addAt(target: Float64Array, at: number, source: Float64Array, weight = 1): void {
  if (weight < TINY) return;
  const end = Math.min(source.length, target.length - at);
  for (let i = 0; i < end; i++) target[(at + i) | 0] += weight * source[i];
}

/**
 * Adds `source` to `target` once for each of weights[first], weights[first + step], ..., each time `stride` entries
 * further on from `at`. Four copies go at once, which spares most loads and stores of the target.
 */
export function addCopies(
  target: Float64Array,
  at: number,
  source: Float64Array,
  stride: number,
  { weights, first, step }: { weights: Float64Array; first: number; step: number },
  limit: WorkLimit,
): void {
  let copies = 0;
  for (let k = first, to = at; k < weights.length && to + source.length <= target.length; k += step, to += stride)
    if (weights[k] >= TINY) copies++;
  limit.foresee((copies * source.length) / 2, WHAT);
  let work = 100;
  const margin = 3 * stride;
  let padded: Float64Array | undefined;
  for (let k = first; k < weights.length && at < target.length; ) {
    const isDense = k + 3 * step < weights.length && weights[k] >= TINY && weights[k + step] >= TINY;
    if (isDense && source.length > margin) {
      padded ??= withMargins(source, margin);
      addFour(target, at, padded, source.length + margin, stride, weights, k, step);
      work += 2.6 * Math.min(source.length + margin, target.length - at) + 20;
      k += 4 * step;
      at += 4 * stride;
    } else {
      addAt(target, at, source, weights[k]);
      work += weights[k] < TINY ? 3 : 1.25 * Math.min(source.length, target.length - at) + 12;
      k += step;
      at += stride;
    }
    if (work < SHORT_PIECE) continue;
    limit.spend(work, WHAT);
    work = 0;
  }
  limit.spend(work, WHAT);
}

let scratch = new Float64Array(1024);

/** A copy between zeros, valid until the next call. */
function withMargins(source: Float64Array, margin: number): Float64Array {
  const end = margin + source.length;
  const padded = end + margin <= scratch.length ? scratch : new Float64Array(end + margin);
  if (padded.length <= 2 ** 16) scratch = padded;
  padded.set(source, margin);
  return padded.fill(0, 0, margin).fill(0, end, end + margin);
}

function addFour(
  target: Float64Array,
  at: number,
  padded: Float64Array,
  length: number,
  stride: number,
  weights: Float64Array,
  k: number,
  step: number,
): void {
  const w0 = weights[k];
  const w1 = weights[k + step];
  const w2 = weights[k + 2 * step];
  const w3 = weights[k + 3 * step];
  const twice = (2 * stride) | 0;
  const thrice = (3 * stride) | 0;
  const end = Math.min(length, target.length - at);
  for (let i = 0; i < end; i++) {
    target[(at + i) | 0] +=
      w0 * padded[(i + thrice) | 0] + w1 * padded[(i + twice) | 0] + (w2 * padded[(i + stride) | 0] + w3 * padded[i]);
  }
}
