/** The boundary of an M/G/1-type chain, solved as a censored chain: one that is observed only while it is there. */

import { scaledChange } from "../convergence.js";
import { lazyBy } from "../lazy.js";
import { BandedChain } from "../markov/banded-chain.js";
import { closedClasses, type Start } from "../markov/gth.js";
import type { Weighted } from "../markov/state-space.js";
import { addScaled, type Matrix } from "../matrix.js";
import type { Window } from "../pmf/index.js";
import { copiedInto, shiftPmf, total } from "../pmf/index.js";
import type { WorkLimit } from "../work-limit.js";
import { censorAbove, type LadderHeights } from "./ladder-heights.js";

const WHAT = "solving the boundary levels of an M/G/1-type chain";
/** The power method has converged when no entry changes by more than this share in a step. */
const TOLERANCE = 2e-14;

/**
 * The states with transitions of their own. The last of them are the levels into which the walk falls from above. A
 * transition to below state 0 ends in the same phase of level 0.
 */
export interface BoundaryLevels {
  readonly size: number;
  /** The probabilities of the next state. States that return the same object share the work on it. */
  movesFrom(state: number): Window;
  /** The initial state or distribution, which weighs the closed classes if there are several. State 0 by default. */
  readonly start?: Start;
  /** Given where the power method is likely to cost less than listing the transitions of every state. */
  readonly powerMethod?: PowerMethod;
}

export interface PowerMethod {
  readonly guess: Float64Array;
  /** Adds to `next`, as far as that reaches, the distribution one step after `masses`. */
  step(masses: Float64Array, next: Float64Array): void;
  /** The number of steps after which elimination would have been cheaper. */
  readonly maxSteps: number;
  /** The absolute tolerance for the change of an entry. */
  readonly negligible: number;
}

/** A closed class: its stationary distribution on the boundary, then its flow into each state above; and its chance. */
type BoundaryClass = Weighted<Float64Array>;

export function boundaryClasses(boundary: BoundaryLevels, ladder: LadderHeights, limit: WorkLimit): BoundaryClass[] {
  const masses = boundary.powerMethod && byPowerMethod(boundary.powerMethod, ladder, limit);
  return masses ? [[masses, 1]] : byElimination(boundary, ladder.falls, limit);
}

function byPowerMethod(
  method: PowerMethod,
  { falls, rises }: LadderHeights,
  limit: WorkLimit,
): Float64Array | undefined {
  const { guess, step, maxSteps, negligible } = method;
  const size = guess.length;
  let [masses, next] = [new Float64Array(size + rises.columns), new Float64Array(size + rises.columns)];
  masses.set(guess);
  for (let done = 0; done < maxSteps; done++) {
    limit.spend(6 * masses.length, WHAT);
    step(masses.subarray(0, size), next.fill(0));
    const sum = total(censorAbove(next, falls, size, limit).subarray(0, size));
    for (let at = 0; at < next.length; at++) next[at] /= sum;
    if (scaledChange(masses, next, TOLERANCE, negligible) <= 1) return next;
    [masses, next] = [next, masses];
  }
  return undefined;
}

function byElimination({ size, movesFrom, start }: BoundaryLevels, falls: Matrix, limit: WorkLimit): BoundaryClass[] {
  const phases = falls.rows;
  let [held, down, up, end] = [0, 0, phases, size];
  const censored = lazyBy((moves: Window): Window => {
    held += moves.masses.length;
    limit.hold(2 * held, WHAT);
    if (moves.first + moves.masses.length <= size) return moves;
    const first = Math.min(moves.first, size - falls.columns);
    const masses = shiftPmf(moves.masses, moves.first - first);
    return { first, masses: censorAbove(masses, falls, size - first, limit) };
  });
  const rows = Array.from({ length: size }, (_, state) => censored(movesFrom(state)));
  for (const [state, { first, masses }] of rows.entries()) {
    down = Math.max(down, state - first);
    up = Math.max(up, Math.min(size, first + masses.length) - 1 - state);
    end = Math.max(end, first + masses.length);
  }
  const chain = new BandedChain(size, down, up, limit);
  for (const [state, { first, masses }] of rows.entries()) {
    limit.spend(6 * masses.length, WHAT);
    for (let to = Math.min(size, first + masses.length) - 1; to >= first; to--)
      if (masses[to - first] > 0) chain.add(state, to < 0 ? ((to % phases) + phases) % phases : to, masses[to - first]);
  }
  return closedClasses(chain, limit, start).map(({ weight, stationary }) => {
    const masses = copiedInto(new Float64Array(end), stationary);
    for (const [state, moves] of rows.entries())
      addScaled(masses.subarray(size), moves.masses.subarray(size - moves.first), stationary[state]);
    return [masses, weight];
  });
}
