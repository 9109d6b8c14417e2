import { reachable, restricted, SparseMatrix } from "../../../numerics/markov/sparse.js";
import { fromRows } from "../../../numerics/matrix.js";
import type { Availability } from "../../../scenario/model/model.js";

/** The states of the line that can be reached from the first. */
export interface SparseAvailability {
  readonly states: number;
  readonly moves: SparseMatrix;
  readonly up: readonly number[];
}

export function sparseAvailability(
  { transitions, up }: Availability = { transitions: [[1]], up: [1] },
): SparseAvailability {
  const moves = SparseMatrix.fromDense(fromRows(transitions));
  const kept = reachable([moves], [0]);
  return { states: kept.length, moves: restricted(moves, kept), up: kept.map((state) => up[state]) };
}

/** One slot of `count` things that make `progress` only while the line is up. State (i, l) has the number i × states + l. */
export function withAvailability(
  progress: SparseMatrix,
  count: number,
  { states, moves, up }: SparseAvailability,
): SparseMatrix {
  const joint = new SparseMatrix();
  moves.each((now, then, change) => {
    progress.each((from, to, chance) => joint.add(from * states + now, to * states + then, chance * change * up[now]));
    for (let at = 0; at < count; at++) joint.add(at * states + now, at * states + then, change * (1 - up[now]));
  });
  return joint;
}

/** `moves`, which leave alone something else that has so many `states`. */
export function beside(moves: SparseMatrix, states: number): SparseMatrix {
  const joint = new SparseMatrix();
  moves.each((from, to, chance) => {
    for (let other = 0; other < states; other++) joint.add(from * states + other, to * states + other, chance);
  });
  return joint;
}

/** Two independent steps at once. The `inner` one has so many `states`, and its number varies fastest. */
export function together(
  outer: SparseMatrix,
  inner: SparseMatrix,
  states: number,
  onto = new SparseMatrix(),
): SparseMatrix {
  outer.each((from, to, chance) => {
    inner.each((now, then, change) => onto.add(from * states + now, to * states + then, chance * change));
  });
  return onto;
}
