/**
 * The communicating classes of a Markov chain, with which the reader refuses a chain that has no unique stationary
 * distribution. A matrix holds probabilities or rates; its diagonal is ignored.
 */

import { addUp } from "../add-up.js";
import type { ChainModel, MatrixRows } from "./model.js";

/** The states in which a chain can start. */
export function initialStates(start: ChainModel["start"]): number[] {
  return typeof start === "number" ? [start] : [...start.keys()].filter((state) => start[state] > 0);
}

/** The states of one closed class that the `starts` lead to, and whether they lead to no other. */
export function closedClass(matrix: MatrixRows, ...starts: number[]): { states: number[]; unique: boolean } {
  const forward = (from: number, to: number): boolean => matrix[from][to] > 0;
  const backward = (from: number, to: number): boolean => matrix[to][from] > 0;
  const reachable = new Set<number>();
  for (const start of starts) search(matrix.length, start, forward, reachable);
  // Searching backwards from state after state, the last search begins in a closed class (Kosaraju, 1978).
  const seen = new Set<number>();
  let recurrent = starts[0];
  for (const state of reachable) {
    if (seen.has(state)) continue;
    recurrent = state;
    search(matrix.length, state, backward, seen);
  }
  const leadingThere = search(matrix.length, recurrent, backward, new Set());
  return {
    states: [...search(matrix.length, recurrent, forward, new Set())],
    unique: [...reachable].every((state) => leadingThere.has(state)),
  };
}

/** The first state that does not lead to `target`, if there is one. */
export function stateNotReaching(matrix: MatrixRows, target: number): number | undefined {
  const leadingThere = search(matrix.length, target, (from, to) => matrix[to][from] > 0, new Set());
  return [...matrix.keys()].find((state) => !leadingThere.has(state));
}

function search(
  size: number,
  start: number,
  linked: (from: number, to: number) => boolean,
  seen: Set<number>,
): Set<number> {
  const pending = [start];
  seen.add(start);
  for (let from = pending.pop(); from !== undefined; from = pending.pop()) {
    for (let to = 0; to < size; to++) {
      if (!linked(from, to) || seen.has(to)) continue;
      seen.add(to);
      pending.push(to);
    }
  }
  return seen;
}

export function combinedTransitions(matrices: readonly MatrixRows[]): MatrixRows {
  return matrices[0].map((row, from) => row.map((_, to) => addUp(matrices.map((matrix) => matrix[from][to]))));
}
