import type { SparseMatrix } from "../../../numerics/markov/sparse.js";

/** A discrete batch Markovian arrival process with one sparse matrix for each number of arrivals. */
export interface SparseDbmap {
  readonly phases: number;
  /** `moves[k]` (i, j) = P(k arrivals in a slot and then phase j, given phase i). */
  readonly moves: readonly SparseMatrix[];
  /** The distribution of the phase in the first slot. */
  readonly start: Float64Array;
  /** A bound on the share of slots in which something happens that truncation left out. */
  readonly cut: number;
}
