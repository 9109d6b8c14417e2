import type { Matrix } from "../matrix.js";
import type { WorkLimit } from "../work-limit.js";
import type { SparseMatrix } from "./sparse.js";

/**
 * The moves of a finite Markov chain that goes at most `down` states down and `up` states up, stored as a band.
 * They may be probabilities or rates. Moves from a state to itself are never read, and can be left out.
 */
export class BandedChain {
  /** The move from i to j is at `data[offsets[i] + j]`. */
  readonly data: Float64Array;
  readonly offsets: Int32Array;

  constructor(
    readonly size: number,
    readonly down: number,
    readonly up: number,
    limit: WorkLimit,
  ) {
    const entries = size * Math.min(size, down + up + 1);
    limit.hold(entries + 4 * size, `a chain of ${size} states`);
    limit.spend(entries, `a chain of ${size} states`);
    this.offsets = new Int32Array(size);
    let used = 0;
    for (let state = 0; state < size; state++) {
      const first = Math.max(0, state - down);
      this.offsets[state] = used - first;
      used += Math.min(size - 1, state + up) - first + 1;
    }
    this.data = new Float64Array(used);
  }

  static of(moves: Matrix, limit: WorkLimit): BandedChain {
    const chain = new BandedChain(moves.rows, moves.rows, moves.rows, limit);
    chain.data.set(moves.data);
    return chain;
  }

  static fromSparse(moves: SparseMatrix, size: number, limit: WorkLimit): BandedChain {
    const { down, up } = moves.band();
    const chain = new BandedChain(size, down, up, limit);
    moves.each((from, to, weight) => chain.add(from, to, weight));
    return chain;
  }

  add(from: number, to: number, weight: number): void {
    const inside = from >= 0 && to >= 0 && from < this.size && to < this.size;
    if (!(inside && from - to <= this.down && to - from <= this.up)) {
      throw new RangeError(`the move from ${from} to ${to} lies outside the chain's band`);
    }
    this.data[this.offsets[from] + to] += weight;
  }
}
