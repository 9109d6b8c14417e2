/** The convolution algorithm for closed networks (Buzen 1973; Reiser and Kobayashi 1975), which subtracts nothing. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { dot } from "../../../numerics/matrix.js";
import { narrowed, proportions, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { CountSums, type Factor, FLOOR } from "./factors.js";
import { CONVOLUTION, Lattice, sizeOf } from "./lattice.js";
import { factorOf, type Place, scalesOf } from "./scaling.js";

/** A bound on all that `FLOOR` drops from a sum of weights, within the work limit. */
const DROPPED = 1e-135;
/** The constant is this small only where a falling speed gives the network two modes that lie far apart. */
const SMALLEST_CONSTANT = 1e-120;

/** The laws of the closed customers at one place. */
export interface Marginals {
  /** A bound on the absolute error of a probability. */
  readonly unresolved: number;
  /** At all replicas together: of all chains, or of one. */
  count(chain?: number): Float64Array;
  /** At one replica: over time, or as an arrival of a chain finds them (Reiser and Lavenberg 1980). */
  atReplica(arriving?: number): Float64Array;
}

export interface ClosedNetwork {
  /** The cycles of each chain in a unit of time. */
  readonly throughputs: readonly number[];
  readonly marginals: readonly Marginals[];
}

interface Part {
  readonly index: number;
  readonly replicas: number;
  readonly shares: Float64Array;
  readonly sums: CountSums;
  /** The factor of one replica, and those of all. */
  readonly factor: Factor;
  readonly factors: readonly Factor[];
  readonly pooled: () => Float64Array;
  readonly cost: number;
}

/** Call before the rates of the places are listed. */
export function foreseeConvolution(places: number, populations: readonly number[], limit: WorkLimit): void {
  const [size, depth, chains] = [sizeOf(populations), Math.log2(places + 1), populations.length];
  limit.foresee(size * places * chains * (6 * depth + 15), CONVOLUTION);
  limit.hold(size * (2 * depth + 5) + places * total(populations) * (2 * chains + 4), CONVOLUTION);
}

export function solveClosed(places: readonly Place[], populations: readonly number[], limit: WorkLimit): ClosedNetwork {
  const scales = scalesOf(places, populations, limit);
  const lattice = new Lattice(populations, limit);
  const parts = places.map(({ demands, rates, replicas }, index): Part => {
    const sums = new CountSums(limit, FLOOR, rates.length);
    const load = dot(demands, scales);
    const factor = factorOf(rates, load);
    const factors = sums.copies(factor, replicas);
    const shares = demands.map((demand, chain) => (load > 0 ? (demand * scales[chain]) / load : 0));
    const pooled = lazy(() => sums.listed(sums.add(factors)));
    return { index, replicas, shares, sums, factor, factors, pooled, cost: lattice.cost(factors) };
  });
  parts.sort((a, b) => b.cost - a.cost);
  limit.foresee(total(parts.slice(1).map(({ cost }) => cost)), CONVOLUTION);

  const withParts = (start: Float64Array | undefined, added: readonly Part[]): Float64Array | undefined =>
    added.reduce(
      (vector, part) => (vector ? lattice.convolved(vector, part.factors, part.shares) : weightsOf(lattice, part)),
      start,
    );
  const outsides: Outside[] = [];
  /** Each half is solved with the other added to the rest, so that a part is convolved only once for each halving. */
  const solve = (own: readonly Part[], rest: Float64Array | undefined): void => {
    if (own.length === 1) {
      outsides[own[0].index] = outsideOf(lattice, own[0], rest ?? Float64Array.of(1), limit);
      return;
    }
    let half = 1;
    for (let left = total(own.map(({ cost }) => cost)) / 2 - own[0].cost; left > 0 && half < own.length - 1; half++)
      left -= own[half].cost;
    solve(own.slice(0, half), withParts(rest, own.slice(half)));
    solve(own.slice(half), withParts(rest, own.slice(0, half)));
  };
  solve(parts, undefined);

  const [{ pooled, index }] = parts;
  const [constant, ...fewer] = outsides[index].weights.map((weights) => dot(pooled(), weights));
  if (![constant, ...fewer].every((one) => one > SMALLEST_CONSTANT && one < Infinity))
    throw new Unsolved("the weights of the closed network span a wider range than doubles hold");
  const unresolved = DROPPED / Math.min(constant, ...fewer);
  return {
    throughputs: fewer.map((one, chain) => (scales[chain] * one) / constant),
    marginals: parts
      .sort((a, b) => a.index - b.index)
      .map((part) => marginalsOf(part, outsides[part.index], unresolved)),
  };
}

function weightsOf(lattice: Lattice, { pooled, shares }: Part): Float64Array {
  const masses = pooled();
  return lattice.multinomial(shares).map((split, i) => split && split * masses[lattice.totals[i]]);
}

interface Outside {
  /** By the number at a place, the weight of the other places: first with all customers, then less one of each chain. */
  readonly weights: readonly Float64Array[];
  /** For each chain, the weights of its own number at the place. */
  readonly counts: readonly Float64Array[];
}

function outsideOf(lattice: Lattice, { pooled, shares }: Part, rest: Float64Array, limit: WorkLimit): Outside {
  const { size, strides, totals, present, populations } = lattice;
  limit.spend(10 * size * strides.length, CONVOLUTION);
  const [masses, splits] = [pooled(), lattice.multinomial(shares)];
  const weights = Array.from({ length: strides.length + 1 }, () => new Float64Array(masses.length));
  const counts = populations.map((population) => new Float64Array(population + 1));
  for (let i = 0, left = size - 1; i < size; i++, left--) {
    if (splits[i] === 0) continue;
    const weight = splits[i] * (rest[left] ?? 0);
    weights[0][totals[i]] += weight;
    for (let chain = 0; chain < strides.length; chain++) {
      counts[chain][Math.floor(i / strides[chain]) % counts[chain].length] += weight * masses[totals[i]];
      if ((present[left] >> chain) & 1) weights[chain + 1][totals[i]] += splits[i] * (rest[left - strides[chain]] ?? 0);
    }
  }
  return { weights, counts };
}

function marginalsOf(
  { sums, factor, replicas, pooled }: Part,
  { weights, counts }: Outside,
  unresolved: number,
): Marginals {
  const law = (own: Float64Array, outside: Float64Array): Float64Array =>
    proportions(own.map((mass, n) => mass * outside[n]));
  const others = lazy(() => sums.copies(factor, replicas - 1));
  return {
    unresolved,
    count: (chain) => (chain === undefined ? law(pooled(), weights[0]) : proportions(counts[chain])),
    atReplica: lazyBy((arriving = -1) => {
      if (replicas === 1) return law(pooled(), weights[arriving + 1]);
      // The other replicas join the outside, whose weights run backwards in the number that is left to it.
      const outside = narrowed({ first: 0, masses: weights[arriving + 1].toReversed() }, FLOOR);
      return law(sums.listed(sums.add([factor])), sums.listed(sums.add(others(), outside)).reverse());
    }),
  };
}
