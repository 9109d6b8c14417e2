/**
 * The state of the availability chain when the system is empty. Every active session sends in every slot, so the system
 * would be empty at the same times if each session brought all its packets at once. That batch-arrival queue is an
 * M/G/1-type chain whose phase is the availability state.
 */
import { type DistributionSpec, distribution } from "../../../distributions/index.js";
import { fixedPoint } from "../../../numerics/fixed-point.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { solveLinear } from "../../../numerics/lu.js";
import { longRun } from "../../../numerics/markov/gth.js";
import {
  addScaled,
  dot,
  identity,
  type Matrix,
  multiply,
  rowSums,
  sumOfMatrices,
  vectorTimes,
  withUnitRows,
  zeros,
} from "../../../numerics/matrix.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { SessionQueue } from "./queue.js";

export interface EmptyState {
  /** P(system = 0). */
  readonly probability: number;
  /** By availability state: the fraction of slots in which the server is up and has nothing to send. */
  readonly unused: Float64Array;
}

/** The relative error of the figures that depend on the `EmptyState` of a chain with several states. */
export const EMPTY_STATE_ERROR = 1e-11;
const WHAT = "the distribution of the availability state in an empty system";

export function emptyState(queue: SessionQueue): EmptyState {
  const { states, stationary, up, upFraction } = queue.availability;
  const shares = states === 1 ? stationary : statesWhileEmpty(queue);
  const probability = (upFraction - queue.workRate) / dot(shares, rowSums(up));
  return { probability, unused: vectorTimes(shares, up).map((share) => share * probability) };
}

function statesWhileEmpty({ sources, timeSpec, availability, limit }: SessionQueue): Float64Array {
  const { states, stationary, up, down } = availability;
  const pgf = lazyBy((spec: DistributionSpec) => matrixPgf(spec, limit));
  /** The G matrix gives the change of state while one unit of work is cleared; this, while one slot's sessions are. */
  const cleared = (passage: Matrix): Matrix =>
    sources
      .map(({ spec }) => pgf(spec.starts)(pgf(spec.length)(pgf(spec.bandwidth)(pgf(timeSpec)(passage)))))
      .reduce((a, b) => multiply(a, b, limit));
  const improve = (data: Float64Array): Float64Array => {
    const clearing = cleared(stochastic({ ...up, data }));
    const stay = identity(states);
    addScaled(stay.data, multiply(down, clearing, limit).data, -1);
    return stochastic(solveLinear(stay, multiply(up, clearing, limit), limit)).data;
  };
  // A negligible size of 1 asks for absolute accuracy alone, which is all that the inversion can use.
  const data = fixedPoint(improve, identity(states).data, { what: WHAT, negligible: 1 }, limit);
  const returns = multiply(sumOfMatrices([up, down]), cleared({ ...up, data }), limit);
  return longRun(stochastic(returns), limit, stationary);
}

/** Removes what rounding adds: negative entries, and rows that do not sum to 1. */
function stochastic(moves: Matrix): Matrix {
  return withUnitRows({ ...moves, data: moves.data.map((move) => Math.max(0, move)) });
}

/** E[G^X] for a stochastic matrix G. */
function matrixPgf(spec: DistributionSpec, limit: WorkLimit): (moves: Matrix) => Matrix {
  const law = distribution(spec);
  const masses = spec.dist === "geometric" || law.min === law.max ? [1] : law.pmf(1e-19, limit).subarray(law.min);
  return (moves) => {
    const unit = identity(moves.rows);
    let sum = zeros(moves.rows);
    for (let n = masses.length - 1; n >= 0; n--) {
      sum = multiply(sum, moves, limit);
      addScaled(sum.data, unit.data, masses[n]);
    }
    if (spec.dist === "geometric") {
      const data = unit.data.map((one, at) => one + spec.mean * (one - moves.data[at]));
      sum = solveLinear({ ...unit, data }, unit, limit);
    }
    for (let left = law.min, power = moves; left > 0; left = Math.floor(left / 2)) {
      if (left % 2 === 1) sum = multiply(sum, power, limit);
      power = multiply(power, power, limit);
    }
    return stochastic(sum);
  };
}
