/** Every slotted arrival process as a sparse D-BMAP. */

import { distribution } from "../../../distributions/index.js";
import { SparseMatrix } from "../../../numerics/markov/sparse.js";
import { reachableStates } from "../../../numerics/markov/state-space.js";
import { submatrix, sumOfMatrices } from "../../../numerics/matrix.js";
import { unit } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { SlottedArrivals } from "../../../scenario/model/model.js";
import { matricesOf } from "./dbmap.js";
import { onOffSource } from "./on-off.js";
import { renewalSource } from "./renewal.js";
import { sessionSource } from "./sessions.js";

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

/** For one count: the doubles and the operations that its sparse matrices take, however few their moves. */
const PER_COUNT = { size: 500, cost: 6000 };

export function sparseDbmapOf(arrivals: SlottedArrivals, cutOff: number, limit: WorkLimit): SparseDbmap {
  if (arrivals.process === "sessions") return sessionSource(arrivals.types, cutOff, limit);
  if (arrivals.process === "renewal") return renewalSource(arrivals.interarrival, cutOff, limit);
  if (arrivals.process === "on-off") return onOffSource(arrivals, cutOff, limit);
  const matrices = matricesOf(arrivals, limit, cutOff) ?? [];
  const entries = matrices[0].data.length;
  limit.hold(matrices.length * (PER_COUNT.size + 10 * entries), "the arrival process");
  limit.spend(matrices.length * (PER_COUNT.cost + 100 * entries), "the arrival process");
  const kept = reachableStates(sumOfMatrices(matrices));
  const moves = matrices.map((matrix) => SparseMatrix.fromDense(submatrix(matrix, kept, kept)));
  while (moves[moves.length - 1].size === 0) moves.pop();
  return { phases: kept.length, moves, start: unit(kept.length, 0), cut: isComplete(arrivals, cutOff) ? 0 : cutOff };
}

/** `[phase][k]`: the probability of k arrivals in a slot. */
export function countsByPhase({ phases, moves }: SparseDbmap): Float64Array[] {
  const counts = Array.from({ length: phases }, () => new Float64Array(moves.length));
  for (const [count, term] of moves.entries()) {
    term.each((from, _, chance) => {
      counts[from][count] += chance;
    });
  }
  return counts;
}

/** Whether nothing was truncated, because the counts are bounded and even the largest are likelier than `cutOff`. */
function isComplete(arrivals: SlottedArrivals, cutOff: number): boolean {
  if (arrivals.process === "joint") return arrivals.probabilities.every((chance) => chance === 0 || chance > cutOff);
  const counts = "count" in arrivals ? [arrivals.count] : "counts" in arrivals ? arrivals.counts : [];
  const laws = counts.map(distribution);
  return laws.reduce((chance, law) => chance * (law.max < Infinity ? law.mass(law.max) : 0), 1) > cutOff;
}
