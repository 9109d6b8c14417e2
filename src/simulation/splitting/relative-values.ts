import { addUp } from "../../scenario/add-up.js";
import type { MatrixRows } from "../../scenario/model/model.js";

const OPERATIONS = 1e7;
const MOST_SWEEPS = 2000;

/**
 * The relative values of a Markov reward process: how much more it will yield in all from each state than from the
 * state that yields least. They solve Poisson's equation, here by damped Gauss-Seidel sweeps. They only steer the
 * splitting, so they may be rough.
 *
 * `moves` holds probabilities or rates, and `yields` the reward of each state per slot or unit of time.
 */
export function relativeValues(moves: MatrixRows, yields: readonly number[]): number[] {
  const exits = moves.map((row, state) => row.with(state, 0));
  const leaving = exits.map(addUp);
  const sweeps = Math.min(MOST_SWEEPS, Math.ceil(OPERATIONS / moves.length ** 2));
  const shares = moves.map(() => 1);
  relax(shares, leaving, sweeps, (state) => exits.reduce((sum, row, from) => sum + shares[from] * row[state], 0));
  const mean = dot(shares, yields) / addUp(shares);
  const relative = moves.map(() => 0);
  relax(relative, leaving, sweeps, (state) => yields[state] - mean + dot(exits[state], relative));
  const least = relative.reduce((low, value) => Math.min(low, value));
  return relative.map((value) => value - least);
}

/** Moves each value towards its inflow over its rate of leaving. */
function relax(values: number[], leaving: readonly number[], sweeps: number, inflow: (state: number) => number): void {
  for (let sweep = 0; sweep < sweeps; sweep++) {
    leaving.forEach((rate, state) => {
      if (rate > 0) values[state] = (values[state] + inflow(state) / rate) / 2;
    });
  }
}

function dot(first: readonly number[], second: readonly number[]): number {
  return first.reduce((sum, value, index) => sum + value * second[index], 0);
}
