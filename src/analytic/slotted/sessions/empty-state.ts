/**
 * When the system is empty. Every active session sends in every slot, so it would be empty at the same times if each
 * session brought all its packets at once. That twin queue has independent arrivals, and the line's state as its phase.
 */
import { type DistributionSpec, distribution } from "../../../distributions/index.js";
import { fixedPoint } from "../../../numerics/fixed-point.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { inverse, solve } from "../../../numerics/lu.js";
import { longRun } from "../../../numerics/markov/gth.js";
import {
  addScaled,
  dot,
  identity,
  type Matrix,
  multiply,
  rowSums,
  sumOf,
  vectorTimes,
  withUnitRows,
  zeros,
} from "../../../numerics/matrix.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { AvailabilityChain } from "./availability.js";
import { type SessionWorkload, type TrafficSource, workRate } from "./traffic.js";

export interface EmptyState {
  /** P(system = 0). */
  readonly probability: number;
  /** By the state of the line: the share of slots that are up and find nothing to send. */
  readonly unused: Float64Array;
}

const WHAT = "the law of the line's state in an empty system";

export function emptyState(
  workload: SessionWorkload,
  time: DistributionSpec,
  availability: AvailabilityChain,
  limit: WorkLimit,
): EmptyState {
  const shares =
    availability.states === 1 ? availability.stationary : statesWhileEmpty(workload.sources, time, availability, limit);
  const probability = (availability.upFraction - workRate(workload)) / dot(shares, rowSums(availability.up));
  return { probability, unused: vectorTimes(shares, availability.up).map((share) => share * probability) };
}

function statesWhileEmpty(
  sources: readonly TrafficSource[],
  time: DistributionSpec,
  availability: AvailabilityChain,
  limit: WorkLimit,
): Float64Array {
  const pgf = lazyBy((spec: DistributionSpec) => matrixPgf(spec, limit));
  /** From Neuts's G, the state after one slot of work is cleared, to that after one slot's sessions are. */
  const cleared = (passage: Matrix): Matrix =>
    sources
      .map(({ spec }) => pgf(spec.starts)(pgf(spec.length)(pgf(spec.bandwidth)(pgf(time)(passage)))))
      .reduce((a, b) => multiply(a, b, limit));
  const improve = (data: Float64Array): Float64Array => {
    const clearing = cleared(stochastic({ ...availability.up, data }));
    const stay = identity(availability.states);
    addScaled(stay.data, multiply(availability.down, clearing, limit).data, -1);
    return stochastic(solve(stay, multiply(availability.up, clearing, limit), limit)).data;
  };
  // A negligible size of 1 asks for absolute accuracy alone, which is all that the transforms can use.
  const data = fixedPoint(improve, identity(availability.states).data, { what: WHAT, negligible: 1 }, limit);
  const returns = multiply(sumOf([availability.up, availability.down]), cleared({ ...availability.up, data }), limit);
  return longRun(stochastic(returns), limit, availability.stationary);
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
      sum = inverse({ ...unit, data }, limit);
    }
    for (let left = law.min, power = moves; left > 0; left = Math.floor(left / 2)) {
      if (left % 2 === 1) sum = multiply(sum, power, limit);
      power = multiply(power, power, limit);
    }
    return stochastic(sum);
  };
}
