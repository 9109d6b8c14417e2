/**
 * Laws of times by numerical inversion of their Laplace transforms. Jumps and the sharpest kinks are taken out first,
 * and added back exactly.
 */

import { add, type Complex, mul, scale, sub } from "../../../numerics/complex.js";
import { inverseLaplace } from "../../../numerics/laplace.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { tailLaw } from "../../shared/laws.js";
import type { MeanVariance } from "../../shared/mean-variance.js";
import { EXACT_ONE, rounded, weightedSum } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { lawOf, type Piece, type Pieces, type RandomTime } from "./random-time.js";
import { transformCost, transformOf } from "./transform.js";

const MAX_TERMS = 4096;
/** The terms of the series that are allowed for a table, or for the first search for a quantile. */
const FEW_TERMS = 256;
/** Each further shift among the pieces of the added time is an inversion of its own. */
const MAX_SHIFTS = 300;

export interface TailTransform {
  /** The Laplace transform of P(X > t). */
  readonly tail: (s: Complex) => Complex;
  /** Operations in one call of `tail`. */
  readonly cost: number;
  /** At most the rate at which the tail falls. */
  readonly decay: number;
  /** Every atom of X. */
  readonly atoms: Pieces;
  /** Where the density of X drops, and by how much. */
  readonly drops?: Pieces;
  /** The shortest period at which the density may oscillate. A series cut off below that frequency seems converged. */
  readonly ripplePeriod?: number;
  /** The absolute error of a probability, from the inputs. */
  readonly floor: number;
}

export type AddedTime = Pick<RandomTime, "pieces" | "mean" | "variance">;

const NOTHING_ADDED: AddedTime = { pieces: () => [{ weight: 1, shift: 0 }], mean: 0, variance: 0 };

export interface InvertedLaw extends Law {
  /** The law of this time plus an independent one. Absent if one has been added already. */
  followedBy?(added: AddedTime): Law;
}

/** The law of X plus an independent time. */
export function invertedLaw(
  time: TailTransform & MeanVariance,
  limit: WorkLimit,
  added: AddedTime = NOTHING_ADDED,
): InvertedLaw {
  const pieces = added.pieces();
  const atAtom = (x: number): number => {
    let mass = 0;
    for (const { weight, shift, core } of pieces)
      for (const atom of core ? [] : time.atoms) if (isSame(x, shift + atom.shift)) mass += weight * atom.weight;
    return mass;
  };
  const parts = lazy(() => partsOf(time, pieces, limit));
  const withTerms = (mostTerms: number): Law =>
    tailLaw({
      mean: () => rounded(time.mean + added.mean, 1e-11),
      variance: () => rounded(time.variance + added.variance, 1e-10),
      mass: (x) => rounded(atAtom(x), 1e-11),
      tail: lazyBy((x: number) => {
        const { value, error } = weightedSum(
          parts().map(({ weight, shift, tail }) => [weight, tail(isSame(x, shift) ? 0 : x - shift, mostTerms)]),
        );
        return { value, error: error + time.floor };
      }),
    });
  const quick = withTerms(FEW_TERMS);
  const full = withTerms(MAX_TERMS);
  // A quantile is first sought in the unrefined law, and must not get a coarse answer where a fine one is cheap.
  const law = { ...full, unrefined: () => (time.cost < 3000 ? full : quick) };
  return added === NOTHING_ADDED ? { ...law, followedBy: (next) => invertedLaw(time, limit, next) } : law;
}

function isSame(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-13 * b;
}

/** P(X + Y > t), from at most so many terms. */
type TailOfSum = (t: number, mostTerms: number) => Value;

/** The continuous pieces with one shift are inverted together, and all atoms share the inversion of X alone. */
function partsOf(time: TailTransform, pieces: Pieces, limit: WorkLimit): (Piece & { tail: TailOfSum })[] {
  const atoms = pieces.filter(({ core }) => !core);
  const byShift = new Map<number, Piece[]>();
  for (const piece of pieces) if (piece.core) byShift.set(piece.shift, [...(byShift.get(piece.shift) ?? []), piece]);
  if (atoms.length + byShift.size > MAX_SHIFTS)
    throw new Unsolved("the service time has too many values to invert the transform");
  const alone = tailWith(time, [], limit);
  const continuous = Array.from(byShift, ([shift, own]) => {
    const weight = total(own.map((piece) => piece.weight));
    const cores = own.map((piece) => ({ ...piece, weight: piece.weight / weight, shift: 0 }));
    return { weight, shift, tail: tailWith(time, cores, limit) };
  });
  return [...atoms.map((atom) => ({ ...atom, tail: alone })), ...continuous];
}

/** Y is drawn from `cores`, which are continuous and not shifted. Without any it is 0. */
function tailWith(time: TailTransform, cores: Pieces, limit: WorkLimit): TailOfSum {
  const drawn = cores.flatMap(({ weight, core }) => (core ? [{ weight, law: lawOf(core) }] : []));
  const isAlone = drawn.length === 0;
  const drops = isAlone ? (time.drops ?? []) : [];
  const continuous = 1 - time.atoms.reduce((sum, { weight }) => sum + weight, 0);
  const rest = (s: Complex): Complex => {
    const tail = sub(time.tail(s), transformOf(time.atoms, s).tail);
    if (isAlone) return sub(tail, transformOf(drops, s).excess);
    const own = transformOf(cores, s);
    return add(mul(tail, own.value), scale(own.tail, continuous));
  };
  const inverse = inverseLaplace(rest, limit, {
    decay: Math.min(time.decay, ...drawn.map(({ law }) => law.decay)),
    cost: time.cost + transformCost([...time.atoms, ...drops, ...cores]),
    tolerance: 1e-10,
  });
  const exceeds = (t: number, shift: number): number =>
    isAlone ? Number(shift > t && !isSame(t, shift)) : total(drawn.map((one) => one.weight * one.law.tail(t - shift)));

  return (t, mostTerms) => {
    if (t < 0 || (t === 0 && !isAlone)) return EXACT_ONE;
    let known = 0;
    for (const { weight, shift } of time.atoms) known += weight * exceeds(t, shift);
    if (t === 0) return { value: known + continuous, error: 4 * Number.EPSILON };
    for (const { weight, shift } of drops) known += weight * Math.max(0, shift - t);
    const leastTerms = time.ripplePeriod === undefined ? 0 : (8 * t) / time.ripplePeriod;
    if (leastTerms > MAX_TERMS)
      throw new Unsolved("the density oscillates too finely to invert its transform this far into the tail");
    const { value, error } = inverse(t, { leastTerms, mostTerms });
    return { value: value + known, error: 2 * error + 1e-11 * Math.abs(value) + 1e-14 * known };
  };
}
