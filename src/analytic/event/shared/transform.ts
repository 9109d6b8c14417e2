/** Laplace transforms of a time, with the divided differences that queueing formulas need, free of cancellation. */

import { phaseTypeTransforms } from "../../../distributions/continuous/phase-type.js";
import type { Transform } from "../../../distributions/distribution.js";
import {
  abs,
  add,
  type Complex,
  complex,
  div,
  exp,
  log1p,
  mul,
  ONE,
  scale,
  sub,
  ZERO,
} from "../../../numerics/complex.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { type Core, lawOf, type Piece, type RandomTime } from "./random-time.js";

export type { Transform };

export const INSTANT: Transform = { value: ONE, tail: ZERO, excess: ZERO };
const NOTHING: Transform = { value: ZERO, tail: ZERO, excess: ZERO };

/** The transforms of the sum of two independent times. */
export function inSeries(a: Transform, b: Transform): Transform {
  return {
    value: mul(a.value, b.value),
    tail: add(a.tail, mul(a.value, b.tail)),
    excess: add(add(a.excess, b.excess), mul(a.tail, b.tail)),
  };
}

function withPart(sum: Transform, weight: number, part: Transform): Transform {
  return {
    value: add(sum.value, scale(part.value, weight)),
    tail: add(sum.tail, scale(part.tail, weight)),
    excess: add(sum.excess, scale(part.excess, weight)),
  };
}

/** The transforms of the sum of a random number of copies of `term`. */
export function randomSum(term: Transform, count: ArrayLike<number>): Transform {
  let sum = NOTHING;
  for (let n = 0, power = INSTANT; n < count.length; n++, power = inSeries(power, term))
    if (count[n] > 0) sum = withPart(sum, count[n], power);
  return sum;
}

export function transformOf(pieces: readonly Piece[], s: Complex): Transform {
  let sum = NOTHING;
  for (const { weight, shift, core } of pieces) {
    const drawn = core ? ofCore(core, s) : INSTANT;
    sum = withPart(sum, weight, shift === 0 ? drawn : inSeries(ofConstant(complex(shift), s), drawn));
  }
  return sum;
}

/** The transforms at a real `s`, charged to `limit`. Even a tiny `value` keeps its relative accuracy. */
export function transformAt(time: RandomTime, s: number, limit: WorkLimit): Transform {
  limit.spend(transformCost(time.pieces()) / 2, "the transform of a time");
  return transformOf(time.pieces(), complex(s));
}

/** Operations in one call of `transformOf`. */
export function transformCost(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, { core }) => sum + coreCost(core), 0);
}

function coreCost(core?: Core): number {
  if (core?.dist === "phase-type")
    return core.phases.reduce((sum, { moves }) => sum + 1000 + 100 * moves.length ** 2, 0);
  return !core || core.dist === "gamma" || core.dist === "uniform" ? 400 : 1e4;
}

export function ofCore(core: Core, s: Complex): Transform {
  if (core.dist === "gamma") return ofGamma(core.shape, core.mean, s);
  if (core.dist === "phase-type") return phaseTypeTransforms(core.phases, s);
  if (core.dist !== "uniform") return lawOf(core).table().transforms(s);
  const [, first, second, third] = taylorRemainders(scale(s, -core.max));
  return { value: first, tail: scale(second, core.max), excess: scale(third, core.max ** 2) };
}

function ofConstant(time: Complex, s: Complex): Transform {
  const [value, first, second] = taylorRemainders(scale(mul(s, time), -1));
  return { value, tail: mul(first, time), excess: mul(second, mul(time, time)) };
}

/** Entry k is exp(z) less the first k terms of its series, over z^k. */
function taylorRemainders(z: Complex): Complex[] {
  const size = Math.abs(z.re) + Math.abs(z.im);
  if (size > 0.7) {
    const value = exp(z);
    const first = div(sub(value, ONE), z);
    const second = div(sub(first, ONE), z);
    return [value, first, second, div(sub(second, complex(0.5)), z)];
  }
  let re = 1;
  let im = 0;
  for (let n = size < 0.01 ? 10 : 18; n > 3; n--) {
    const next = 1 + (re * z.re - im * z.im) / n;
    im = (re * z.im + im * z.re) / n;
    re = next;
  }
  const third = complex(re / 6, im / 6);
  const second = add(complex(0.5), mul(z, third));
  const first = add(ONE, mul(z, second));
  return [add(ONE, mul(z, first)), first, second, third];
}

/** The transform is that of a constant, at the time mean × log(1 + z) / z. */
function ofGamma(shape: number, mean: number, s: Complex): Transform {
  const z = scale(s, mean / shape);
  let rest = ZERO; // (z - log(1 + z)) / z²
  const near = abs(z) < 0.1;
  if (near) for (let n = 18; n >= 2; n--) rest = sub(complex(1 / n), mul(z, rest));
  const ratio = near ? sub(ONE, mul(z, rest)) : div(log1p(z), z);
  if (!near) rest = div(sub(ONE, ratio), z);
  const { value, tail, excess } = ofConstant(scale(ratio, mean), s);
  return { value, tail, excess: add(excess, scale(rest, (mean * mean) / shape)) };
}
