/**
 * The inner loops of convolution: weighted, shifted copies of one array are added to another. Adding four copies in
 * one pass spares most loads and stores of the target.
 */
import type { WorkLimit } from "../work-limit.js";

/** `addCopies` skips smaller weights, which keeps slow subnormal numbers out of its loops. */
export const LEAST_WEIGHT = 1e-50;
/** The operations that may be done before they are charged. */
const SHORT_PIECE = 1e6;

/** target[at + i] += weight * source[i], as far as `target` reaches. */
export function addAt(target: Float64Array, at: number, source: Float64Array, weight = 1): void {
  if (weight === 0) return;
  const end = Math.min(source.length, target.length - at);
  for (let i = 0; i < end; i++) target[(at + i) | 0] += weight * source[i];
}

/** Adds four weighted copies of `b`, from entry `from` to before `to`, shifted by `at`, `at` + 1, and so on. */
export function addFourShifts(
  sum: Float64Array,
  at: number,
  b: Float64Array,
  from: number,
  to: number,
  w0: number,
  w1: number,
  w2: number,
  w3: number,
): void {
  const shift = at | 0;
  const end = to | 0;
  let b1 = 0;
  let b2 = 0;
  let b3 = 0;
  for (let j = from | 0; j < end; j++) {
    const b0 = b[j];
    sum[(shift + j) | 0] += w0 * b0 + w1 * b1 + (w2 * b2 + w3 * b3);
    b3 = b2;
    b2 = b1;
    b1 = b0;
  }
  sum[shift + end] += w1 * b1 + w2 * b2 + w3 * b3;
  sum[shift + end + 1] += w2 * b1 + w3 * b2;
  sum[shift + end + 2] += w3 * b1;
}

/**
 * Adds `source` to `target` once for each of weights[first], weights[first + step], ..., each time `stride` entries
 * further on from `at`. This convolves laws that hold `stride` entries, such as phases, for each value.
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
    if (weights[k] >= LEAST_WEIGHT) copies++;
  limit.foresee((copies * source.length) / 2, "a convolution");
  let work = 100;
  const margin = 3 * stride;
  for (let k = first; k < weights.length && at < target.length; ) {
    const isDense = k + 3 * step < weights.length && weights[k] >= LEAST_WEIGHT && weights[k + step] >= LEAST_WEIGHT;
    if (isDense && source.length > margin) {
      addFourStrided(target, at, source, stride, weights, k, step);
      work += 2.6 * Math.min(source.length + margin, target.length - at) + 20;
      k += 4 * step;
      at += 4 * stride;
    } else {
      if (weights[k] >= LEAST_WEIGHT) addAt(target, at, source, weights[k]);
      work += weights[k] < LEAST_WEIGHT ? 3 : 1.25 * Math.min(source.length, target.length - at) + 12;
      k += step;
      at += stride;
    }
    if (work < SHORT_PIECE) continue;
    limit.spend(work, "a convolution");
    work = 0;
  }
  limit.spend(work, "a convolution");
}

/** Four of the copies of `addCopies`. It is apart from `addFourShifts`, which a variable stride would slow by a sixth. */
function addFourStrided(
  target: Float64Array,
  at: number,
  source: Float64Array,
  stride: number,
  weights: Float64Array,
  k: number,
  step: number,
): void {
  const w0 = weights[k];
  const w1 = weights[k + step];
  const w2 = weights[k + 2 * step];
  const w3 = weights[k + 3 * step];
  const end = Math.min(source.length + 3 * stride, target.length - at) | 0;
  for (let offset = 0; offset < stride; offset++) {
    for (let i = offset, b1 = 0, b2 = 0, b3 = 0; i < end; i = (i + stride) | 0) {
      const b0 = i < source.length ? source[i] : 0;
      target[(at + i) | 0] += w0 * b0 + w1 * b1 + (w2 * b2 + w3 * b3);
      b3 = b2;
      b2 = b1;
      b1 = b0;
    }
  }
}
