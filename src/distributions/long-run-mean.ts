import { longRun } from "../numerics/markov/gth.js";
import { fromRows } from "../numerics/matrix.js";
import { WorkLimit } from "../numerics/work-limit.js";

/** The long-run mean of `reward` in a Markov chain that starts in state 0. `moves` are probabilities or rates. */
export function longRunMean(moves: readonly (readonly number[])[], reward: (state: number) => number): number {
  const shares = longRun(fromRows(moves), new WorkLimit(Infinity));
  return shares.reduce((mean, share, state) => mean + share * reward(state), 0);
}
