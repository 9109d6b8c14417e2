/**
 * The Wiener-Hopf factorisation of a walk whose steps depend on a phase (Grassmann and Heyman 1990). Grouping `down`
 * levels into the blocks of an M/G/1-type chain gives the same, at `down` times the cost.
 */

import { flush } from "../convergence.js";
import { fixedPoint } from "../fixed-point.js";
import { attempt } from "../lazy.js";
import { Elimination } from "../markov/elimination.js";
import { addRows, columnsOf, copy, dot, identity, type Matrix, row, rowSums, withUnitRows, zeros } from "../matrix.js";
import { total } from "../pmf/index.js";
import type { WorkLimit } from "../work-limit.js";
import { ARRAY_COST } from "../work-limit.js";
import { firstPassage } from "./first-passage.js";
import { sumOfCoefficients } from "./matrix-series.js";
import { fallThrough } from "./scalar-walk.js";

const WHAT = "factorising the queue's walk";

export interface Walk {
  /** A series whose coefficient k moves k - `down` levels up. It has more than `down` + 1 coefficients. */
  readonly steps: Matrix;
  readonly down: number;
}

export interface Ladder {
  /** A series like the steps, of `down` coefficients: where the walk first comes lower than it is now. */
  readonly falls: Matrix;
  /** Coefficient k: the moves to k + 1 levels higher, with all that is higher still left out of sight. */
  readonly rises: Matrix;
  /** The moves that come back to their level before going lower. */
  readonly returns: Matrix;
  /** The mean visits to each phase of a level before the walk goes lower. */
  readonly visits: Matrix;
}

export function ladderOf(walk: Walk, negligible: number, limit: WorkLimit): Ladder {
  const none = zeros(walk.steps.rows, walk.down * walk.steps.rows);
  const improve = (data: Float64Array): Float64Array =>
    nextFalls(walk, ladderFrom(walk, { ...none, data }, limit), limit).data;
  const data = attempt(() => fixedPoint(improve, none.data, { what: WHAT, negligible }, limit));
  return ladderFrom(walk, data ? { ...none, data } : fallsByBlocks(walk, limit), limit);
}

/** For phases that change too slowly for iteration: the first rows of Neuts's G, with `down` levels as a block. */
export function fallsByBlocks({ steps, down }: Walk, limit: WorkLimit): Matrix {
  const phases = steps.rows;
  const width = down * phases;
  const count = Math.ceil(steps.columns / width) + 1;
  limit.hold(4 * count * width * width, WHAT);
  limit.spend(10 * count * width * width, WHAT);
  const blocks = Array.from({ length: count }, () => zeros(width));
  for (let from = 0; from < width; from++) {
    row(steps, from % phases).forEach((chance, rise) => {
      const to = from - (from % phases) + rise;
      blocks[Math.floor(to / width)].data[from * width + (to % width)] = chance;
    });
  }
  return { rows: phases, columns: width, data: firstPassage(blocks, limit).data.slice(0, phases * width) };
}

/** In place: passes each coefficient above `lowest` on to where the walk falls from there. */
export function fold(moves: Matrix, falls: Matrix, lowest: number, limit: WorkLimit): void {
  for (let i = 0; i < moves.rows; i++) fallThrough(row(moves, i), falls, (lowest + 1) * moves.rows, limit);
}

function ladderFrom({ steps, down }: Walk, guess: Matrix, limit: WorkLimit): Ladder {
  const phases = steps.rows;
  const falls = stochastic(guess);
  limit.spend(8 * steps.data.length + 10 * ARRAY_COST, WHAT);
  const folded = copy(steps);
  fold(folded, falls, down, limit);
  const returns = columnsOf(folded, down * phases, (down + 1) * phases);
  const rises = columnsOf(folded, (down + 1) * phases, folded.columns);
  // In the first iterations some phases have no falls yet: a rise into one of them never returns.
  const unknown = rowSums(falls).map((sum) => Number(sum === 0));
  const risen = sumOfCoefficients(rises, phases);
  const exits = unknown.map((_, i) => total(row(folded, i).subarray(0, down * phases)) + dot(row(risen, i), unknown));
  const visits = new Elimination(returns, limit, exits).accumulate(identity(phases));
  return { falls, rises, returns, visits };
}

/** Each depth of fall follows from the deeper ones (Grassmann and Jain 1989). */
function nextFalls({ steps, down }: Walk, { rises, visits }: Ladder, limit: WorkLimit): Matrix {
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

/** A stable walk falls for certain. Using that makes the speed of convergence nearly independent of the load. */
function stochastic(falls: Matrix): Matrix {
  const certain = withUnitRows(falls);
  flush(certain.data);
  return certain;
}
