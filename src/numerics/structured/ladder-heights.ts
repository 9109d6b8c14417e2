/**
 * The ladder heights of a random walk whose steps depend on a phase: its Wiener-Hopf factorisation (Grassmann and
 * Heyman 1990). The descending heights are the first rows of the G matrix of the M/G/1-type chain with `down` levels in
 * a block. They determine the other rows, so they cost `down` times less.
 */

import { flush } from "../convergence.js";
import { fixedPoint } from "../fixed-point.js";
import { attempt } from "../lazy.js";
import { solveLinear } from "../lu.js";
import { Elimination } from "../markov/elimination.js";
import { closedClasses } from "../markov/gth.js";
import {
  addRows,
  addScaled,
  columnsOf,
  copy,
  dot,
  identity,
  type Matrix,
  row,
  rowSums,
  withUnitRows,
  zeros,
} from "../matrix.js";
import { narrowed, total, trim } from "../pmf/index.js";
import { ARRAY_COST, Unsolved, type WorkLimit } from "../work-limit.js";
import { gMatrix } from "./g-matrix.js";
import { onesColumn, sumOfCoefficients } from "./matrix-series.js";

const WHAT = "finding the ladder heights of a random walk";

export interface PhaseWalk {
  /** A matrix series whose coefficient k moves k - `down` levels up. */
  readonly steps: Matrix;
  readonly down: number;
  /** Compute the G matrix directly. That is quicker where the phases are many and `down` is 1, as in most QBDs. */
  readonly byGMatrix?: boolean;
}

interface Factors {
  /** The descending ladder heights: a series over the levels just below, for the first state that is reached there. */
  readonly falls: Matrix;
  /** Coefficient k: the transitions to k + 1 levels higher, when all levels above that one are censored. */
  readonly rises: Matrix;
  /** The transitions that return to their level before the walk goes lower. */
  readonly returns: Matrix;
  /** The mean visits to each phase of a level before the walk goes lower. */
  readonly visits: Matrix;
}

export interface LadderHeights extends Factors {
  /** The mean number of steps from each phase until the walk goes lower. */
  readonly passageTimes: Float64Array;
}

/** Steps rarer than `cutOff` are neglected. Throws `Unsolved` unless the walk drifts down from every phase. */
export function ladderHeights(given: PhaseWalk, cutOff: number, limit: WorkLimit): LadderHeights {
  const walk = withoutRareSteps(given, cutOff);
  requireDownwardDrift(walk, limit);
  const none = zeros(walk.steps.rows, walk.down * walk.steps.rows);
  const improve = (data: Float64Array): Float64Array =>
    nextFalls(walk, factorsFrom(walk, { ...none, data }, limit), limit).data;
  const iterate = (): Float64Array => fixedPoint(improve, none.data, { what: WHAT, negligible: cutOff }, limit);
  // The iteration fails where the phases change very slowly.
  const data = given.byGMatrix ? undefined : attempt(iterate);
  const factors = factorsFrom(walk, data ? { ...none, data } : fallsByGMatrix(walk, limit), limit);
  return { ...factors, passageTimes: passageTimesOf(factors, limit) };
}

/**
 * Passes the mass of each level on to where the walk first goes lower, in place, from the top to entry `lowest`.
 * Each of those levels then holds the probability that the walk enters it before any lower level.
 */
export function censorAbove(masses: Float64Array, falls: Matrix, lowest: number, limit: WorkLimit): Float64Array {
  const { rows: phases, columns } = falls;
  limit.spend(Math.max(0, masses.length - lowest) + 50, WHAT);
  for (let at = lowest + Math.ceil((trim(masses).length - lowest) / phases - 1) * phases; at >= lowest; at -= phases)
    limit.spend(addRows(masses, at - columns, masses, at, falls, 0, phases), WHAT);
  return masses;
}

/** The steps that matter may be far shorter than those that can occur. One level each way is always kept. */
function withoutRareSteps({ steps, down }: PhaseWalk, cutOff: number): PhaseWalk {
  const phases = steps.rows;
  let [from, to] = [(down - 1) * phases, (down + 2) * phases];
  for (let i = 0; i < phases; i++) {
    const { first, masses } = narrowed({ first: 0, masses: row(steps, i) }, cutOff, phases);
    [from, to] = [Math.min(from, first), Math.max(to, first + masses.length)];
  }
  return { steps: columnsOf(steps, from, to), down: down - from / phases };
}

function requireDownwardDrift({ steps, down }: PhaseWalk, limit: WorkLimit): void {
  const phases = steps.rows;
  const moves = sumOfCoefficients(steps, phases);
  const wrong = rowSums(moves).find((sum) => !(Math.abs(sum - 1) <= 1e-9));
  if (wrong !== undefined) throw new Unsolved(`the steps of a random walk sum to ${wrong}, not 1`);
  const [rise, fall] = [1, -1].map((sign) =>
    new Float64Array(phases).map((_, i) =>
      row(steps, i).reduce((sum, chance, at) => sum + chance * Math.max(0, sign * (Math.floor(at / phases) - down)), 0),
    ),
  );
  for (const { stationary } of closedClasses(moves, limit, onesColumn(phases).data))
    if (!(dot(stationary, rise) < (1 - 1e-12) * dot(stationary, fall)))
      throw new Unsolved("the chain does not drift down, so it has no steady state");
}

function passageTimesOf({ rises, returns }: Factors, limit: WorkLimit): Float64Array {
  const phases = returns.rows;
  const system = identity(phases);
  addScaled(system.data, returns.data, -1);
  addScaled(system.data, sumOfCoefficients(rises, phases).data, -1);
  const times = solveLinear(system, onesColumn(phases), limit).data;
  if (!times.every((mean) => mean > 0.5)) throw new Unsolved("the chain is too close to instability");
  return times;
}

function fallsByGMatrix({ steps, down }: PhaseWalk, limit: WorkLimit): Matrix {
  const phases = steps.rows;
  const width = down * phases;
  const count = Math.ceil((steps.columns - phases) / width) + 1;
  limit.hold(4 * count * width * width, WHAT);
  limit.spend(10 * count * width * width, WHAT);
  const blocks = Array.from({ length: count }, () => zeros(width));
  for (let from = 0; from < width; from++) {
    row(steps, from % phases).forEach((chance, rise) => {
      const to = from - (from % phases) + rise;
      blocks[Math.floor(to / width)].data[from * width + (to % width)] = chance;
    });
  }
  return { rows: phases, columns: width, data: gMatrix(blocks, limit).data.slice(0, phases * width) };
}

function factorsFrom({ steps, down }: PhaseWalk, guess: Matrix, limit: WorkLimit): Factors {
  const phases = steps.rows;
  const falls = stochastic(guess);
  limit.spend(8 * steps.data.length + 10 * ARRAY_COST, WHAT);
  const censored = copy(steps);
  for (let i = 0; i < phases; i++) censorAbove(row(censored, i), falls, (down + 1) * phases, limit);
  const returns = columnsOf(censored, down * phases, (down + 1) * phases);
  const rises = columnsOf(censored, (down + 1) * phases, censored.columns);
  // In the first iterations some phases have no falls yet: a rise into one of them never returns.
  const unknown = rowSums(falls).map((sum) => Number(sum === 0));
  const risen = sumOfCoefficients(rises, phases);
  const exits = unknown.map((_, i) => total(row(censored, i).subarray(0, down * phases)) + dot(row(risen, i), unknown));
  const visits = new Elimination(returns, limit, exits).accumulate(identity(phases));
  return { falls, rises, returns, visits };
}

/** The probability of each fall follows from those of the longer ones (Grassmann and Jain 1989). */
function nextFalls({ steps, down }: PhaseWalk, { rises, visits }: Factors, limit: WorkLimit): Matrix {
  const phases = steps.rows;
  const reach = Math.min(down * phases, rises.columns);
  // Block j - 1 is the fall by j levels.
  const stacked = zeros(down * phases, phases);
  const falls = zeros(phases, down * phases);
  const direct = zeros(phases);
  for (let depth = down; depth > 0; depth--) {
    const [column, first] = [(down - depth) * phases, depth * phases];
    const end = Math.min(stacked.rows, first + reach);
    let work = 8 * phases ** 2;
    for (let i = 0; i < phases; i++) {
      for (let j = 0; j < phases; j++) direct.data[i * phases + j] = steps.data[i * steps.columns + column + j];
      work += addRows(direct.data, i * phases, rises.data, i * rises.columns - first, stacked, first, end);
    }
    for (let i = 0; i < phases; i++) {
      const at = (first - phases + i) * phases;
      work += addRows(stacked.data, at, visits.data, i * phases, direct, 0, phases);
      for (let j = 0; j < phases; j++) falls.data[i * falls.columns + column + j] = stacked.data[at + j];
    }
    limit.spend(work, WHAT);
  }
  return stochastic(falls);
}

/** A stable walk is certain to go lower. Enforcing that makes the convergence nearly independent of the load. */
function stochastic(falls: Matrix): Matrix {
  const certain = withUnitRows(falls);
  flush(certain.data);
  return certain;
}
