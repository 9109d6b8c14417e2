/** The work of the first k customers, where it stays below the threshold of the D-policy. */
import { type Complex, div, mul, ONE, scale } from "../../../numerics/complex.js";
import { inverseLaplace } from "../../../numerics/laplace.js";
import { AT_ZERO, convolve } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { EXACT_ZERO, rounded, weightedSum } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { Lattice } from "../lattice/lattice.js";
import { lawOf, type RandomTime } from "../shared/random-time.js";
import { inTicks } from "../shared/real-laws.js";
import { transformCost, transformOf } from "../shared/transform.js";

/** P(A), E[S; A] and E[S²; A], for a sum S of service times and an event A. */
export type PartialMoments = readonly [chance: Value, first: Value, second: Value];

const IMPOSSIBLE: PartialMoments = [EXACT_ZERO, EXACT_ZERO, EXACT_ZERO];
const MOST_TERMS = 8192;

/** A function that gives, at its k-th call, the partial moments of k service times on the event that they stay below. */
export function sumsBelowThreshold(model: EventModel, service: RandomTime, limit: WorkLimit): () => PartialMoments {
  const work = model.server.activation?.work ?? Infinity;
  const threshold = work / service.speed;
  if (work < Infinity && service.isDiscrete) return onLattice(new Lattice(model, [service], limit), service, threshold);
  let k = 0;
  return () => {
    k++;
    if (work === Infinity || (k * service.work.max <= work && service.atoms().length === 0)) {
      const mean = k * service.mean;
      return [rounded(1), rounded(mean), rounded(k * service.variance + mean ** 2)];
    }
    return k * service.work.min >= work ? IMPOSSIBLE : byInversion(service, k, threshold, limit);
  };
}

function onLattice(lattice: Lattice, service: RandomTime, threshold: number): () => PartialMoments {
  const length = Math.ceil(inTicks(threshold, lattice.tick));
  let masses = AT_ZERO;
  return () => {
    if (length === 0) return IMPOSSIBLE;
    masses = convolve(masses, lattice.pmf(service), lattice.limit, length);
    lattice.limit.spend(30 * masses.length, "summing the work that waits");
    const moment = (order: number): Value =>
      rounded(
        masses.reduce((sum, mass, ticks) => sum + mass * (ticks * lattice.tick) ** order, 0),
        1e-12,
      );
    return [moment(0), moment(1), moment(2)];
  };
}

/**
 * The distribution function of the sum and its first two integrals, at the threshold, from their Laplace transforms.
 * The least value of each term is taken out first, since the density is least smooth there.
 */
function byInversion(service: RandomTime, k: number, threshold: number, limit: WorkLimit): PartialMoments {
  const least = service.work.min / service.speed;
  const pieces = service.pieces().map((piece) => ({ ...piece, shift: Math.max(0, piece.shift - least) }));
  const room = threshold - k * least;
  if (!(room > 0)) return IMPOSSIBLE;
  // The series must reach the frequencies of the narrowest peak that the density can have away from 0.
  const widths = pieces.map(({ shift, core }) => {
    if (!core) throw new Unsolved("the D-policy is not solved for work that mixes atoms with a continuous part");
    const { mean, variance } = lawOf(core);
    return variance < (shift + mean) ** 2 ? Math.sqrt(k * variance) : Infinity;
  });
  const leastTerms = (2 * room) / widths.reduce((a, b) => Math.min(a, b));
  if (leastTerms > MOST_TERMS) throw new Unsolved("the work varies too little to invert the transform of its sums");
  const known = new Map<number, Complex>();
  const ofSum = (s: Complex): Complex => {
    if (!known.has(s.im)) {
      limit.spend(transformCost(pieces), "the transform of the work that waits");
      known.set(s.im, power(transformOf(pieces, s).value, k));
    }
    return known.get(s.im) as Complex;
  };
  // Entry j is E[(1 - S / threshold)^j; S < threshold].
  const [chance, first, second] = [0, 1, 2].map((order): Value => {
    if (k === 1 && order === 0) return rounded(1 - service.work.tail(threshold * service.speed), 0, 1e-12);
    const transform = (s: Complex): Complex =>
      scale(div(ofSum(s), mul(s, power(scale(s, threshold), order))), Math.max(1, order));
    const { value, error } = inverseLaplace(transform, limit)(room, { leastTerms, mostTerms: MOST_TERMS });
    // The last term covers aliasing, and the error of a transform that comes from a table.
    return { value, error: 2 * error + 1e-11 };
  });
  return [
    chance,
    weightedSum([
      [threshold, chance],
      [-threshold, first],
    ]),
    weightedSum([
      [threshold ** 2, chance],
      [-2 * threshold ** 2, first],
      [threshold ** 2, second],
    ]),
  ];
}

function power(base: Complex, exponent: number): Complex {
  if (exponent === 0) return ONE;
  const half = power(mul(base, base), exponent >> 1);
  return exponent % 2 === 1 ? mul(half, base) : half;
}
