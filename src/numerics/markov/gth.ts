/** Stationary distributions of finite Markov chains, by the elimination of Grassmann, Taksar and Heyman (GTH). */
import type { Matrix } from "../matrix.js";
import { mixPairs, total, unit } from "../pmf/index.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";
import type { BandedChain } from "./banded-chain.js";
import { Elimination } from "./elimination.js";

/** A state's number, or a law over the states. */
export type Start = number | ArrayLike<number>;

export interface ClosedClass {
  /** The probability that the chain ends up in this class. */
  readonly weight: number;
  readonly stationary: Float64Array;
}

/** The closed classes that can be reached from `start`. */
export function closedClasses(moves: BandedChain | Matrix, limit: WorkLimit, start: Start = 0): ClosedClass[] {
  const eliminated = new Elimination(moves, limit);
  const { anchors } = eliminated;
  if (anchors.length === 1) return [{ weight: 1, stationary: eliminated.stationary(anchors[0]) }];
  const visits = eliminated.visits(typeof start === "number" ? unit(start + 1, start) : start);
  const absorbed = total(anchors.map((anchor) => visits[anchor]));
  if (!(absorbed > 0 && absorbed < Infinity)) throw new Unsolved("a chain takes too long to reach a closed class");
  return anchors
    .filter((anchor) => visits[anchor] > 0)
    .map((anchor) => ({ weight: visits[anchor] / absorbed, stationary: eliminated.stationary(anchor) }));
}

/**
 * The long-run share of time in each state: the stationary law, where there is just one. The chain may be periodic or
 * reducible, and its moves probabilities or rates. A `BandedChain` is overwritten; a `Matrix` is not.
 */
export function longRun(moves: BandedChain | Matrix, limit: WorkLimit, start: Start = 0): Float64Array {
  return mixPairs(closedClasses(moves, limit, start).map(({ stationary, weight }) => [stationary, weight]));
}
