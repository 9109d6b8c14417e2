/** The Markov chain that says in which slots the servers are up. */
import { kronecker, SparseMatrix } from "../../../numerics/markov/sparse.js";
import { reachableStates } from "../../../numerics/markov/state-space.js";
import { fromRows, submatrix } from "../../../numerics/matrix.js";
import type { Availability } from "../../../scenario/model/model.js";

/** Only the states that can be reached from the first are kept. */
export interface SparseAvailability {
  readonly states: number;
  readonly moves: SparseMatrix;
  /** By state: the probability that the servers work in a slot. */
  readonly up: readonly number[];
}

export function sparseAvailability(
  { transitions, up }: Availability = { transitions: [[1]], up: [1] },
): SparseAvailability {
  const kept = reachableStates(fromRows(transitions));
  const moves = SparseMatrix.fromDense(submatrix(fromRows(transitions), kept, kept));
  return { states: kept.length, moves, up: kept.map((state) => up[state]) };
}

/** One slot of a chain of `size` states that makes `progress` only while the servers are up, jointly with their state. */
export function withAvailability(
  progress: SparseMatrix,
  size: number,
  { states, moves, up }: SparseAvailability,
): SparseMatrix {
  const whileUp = kronecker(progress, moves.scaledRows(up), states);
  return kronecker(SparseMatrix.identity(size), moves.scaledRows(up.map((chance) => 1 - chance)), states, whileUp);
}
