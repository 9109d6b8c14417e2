import { addRows, copy, type Matrix } from "../matrix.js";
import { copiedInto, proportions } from "../pmf/index.js";
import { ARRAY_COST, Unsolved, type WorkLimit } from "../work-limit.js";
import { BandedChain } from "./banded-chain.js";

/** Unnormalised probabilities are scaled back when they pass this. */
const HUGE = 1e100;
/** Rows that share this many entries are worth taking four at a time. */
const WIDE = 16;

/**
 * The elimination of Grassmann, Taksar and Heyman (1985), from the last state to the first. Each pivot is the sum of
 * the ways out of its state, so nothing is subtracted and the smallest results keep their relative accuracy.
 *
 * With `exits`, each state's probability (or rate) of leaving the chain altogether, it factors I - Q for the moves Q.
 * A `BandedChain` is overwritten; a `Matrix` is not.
 */
export class Elimination {
  private readonly chain: BandedChain;
  private readonly pivots: Float64Array;
  /** For each state: the earliest that it leads to once the later ones are eliminated. */
  private readonly firsts: Int32Array;
  /** The first state of each closed class. Only these have no way out once the later states are eliminated. */
  readonly anchors: number[] = [];

  constructor(
    moves: BandedChain | Matrix,
    private readonly limit: WorkLimit,
    exits?: ArrayLike<number>,
  ) {
    this.chain = moves instanceof BandedChain ? moves : BandedChain.of(moves, limit);
    const { size, down, up } = this.chain;
    let work = 0;
    for (let k = 0; k < size; k++) work += (Math.min(k, down) + 2) * (Math.min(k, up) + 2);
    const what = `solving a chain of ${size} states`;
    limit.foresee(work / 2, what);
    this.pivots = new Float64Array(size);
    this.firsts = new Int32Array(size);
    const leaks = exits ? Float64Array.from(exits) : new Float64Array(size);
    for (let state = size - 1; state >= 0; state--) {
      limit.spend(this.bypassLater(state, leaks) + 2 * Math.min(size, down + up) + 20, what);
      this.normalise(state, leaks);
    }
  }

  /** Passes the moves from `state` to later ones on to where those lead. Returns the operations. */
  private bypassLater(state: number, leaks: Float64Array): number {
    const { data, offsets, size, up } = this.chain;
    const { firsts } = this;
    const last = Math.min(size - 1, state + up);
    const own = offsets[state];
    let work = 0;
    for (let k = last; k > state; k--) {
      if (data[own + k] === 0) continue;
      const shared = k - 3 > state ? Math.max(firsts[k], firsts[k - 1], firsts[k - 2], firsts[k - 3]) : k;
      if (k - shared < WIDE) work += this.passOn(own, k, firsts[k], k);
      else {
        for (let n = k; n > k - 4; n--) work += this.passOn(own, n, k - 3, n) + this.passOn(own, n, firsts[n], shared);
        work += this.passOnFour(own, k, shared, k - 3);
        k -= 3;
      }
    }
    for (let k = last; k > state; k--) leaks[state] += data[own + k] * leaks[k];
    return work;
  }

  /** For the row at `own`: its move to state k goes on to the states from `from` to before `to`. */
  private passOn(own: number, k: number, from: number, to: number): number {
    const { data, offsets } = this.chain;
    const weight = data[own + k];
    const row = offsets[k];
    for (let j = from; j < to; j++) data[(own + j) | 0] += weight * data[(row + j) | 0];
    return 1.3 * (to - from) + 5;
  }

  /** The same for states k to k - 3 at once, which spares most loads and stores. */
  private passOnFour(own: number, k: number, from: number, to: number): number {
    const { data, offsets } = this.chain;
    const w0 = data[own + k];
    const w1 = data[own + k - 1];
    const w2 = data[own + k - 2];
    const w3 = data[own + k - 3];
    const r0 = offsets[k];
    const r1 = offsets[k - 1];
    const r2 = offsets[k - 2];
    const r3 = offsets[k - 3];
    for (let j = from; j < to; j++) {
      data[(own + j) | 0] +=
        w0 * data[(r0 + j) | 0] + w1 * data[(r1 + j) | 0] + (w2 * data[(r2 + j) | 0] + w3 * data[(r3 + j) | 0]);
    }
    return 2.6 * (to - from);
  }

  /** Turns the moves to earlier states, and the exit, into probabilities. Reaching an anchor counts as an exit. */
  private normalise(state: number, leaks: Float64Array): void {
    const { data, offsets, down } = this.chain;
    const own = offsets[state];
    let first = Math.max(0, state - down);
    while (first < state && data[own + first] === 0) first++;
    let pivot = leaks[state];
    for (let j = first; j < state; j++) pivot += data[own + j];
    if (!(pivot >= 0 && pivot < Infinity)) throw new Unsolved("a chain has a negative or undefined move");
    this.firsts[state] = first;
    this.pivots[state] = pivot;
    if (pivot === 0) this.anchors.push(state);
    else for (let j = first; j < state; j++) data[own + j] /= pivot;
    leaks[state] = pivot === 0 ? 1 : leaks[state] / pivot;
  }

  /** start (I - Q)^-1: the mean visits to each state before the exit, or the probability of ending at an anchor. */
  visits(start: ArrayLike<number>): Float64Array {
    const { data, offsets, size, down, up } = this.chain;
    this.limit.spend(data.length + 5 * size + ARRAY_COST, "solving a chain");
    const x = copiedInto(new Float64Array(size), start);
    for (let k = size - 1; k > 0; k--) {
      const weight = x[k];
      const from = offsets[k];
      if (weight !== 0) for (let j = Math.max(0, k - down); j < k; j++) x[j] += weight * data[from + j];
    }
    for (let k = 0; k < size; k++) {
      if (this.pivots[k] === 0 || x[k] === 0) continue;
      x[k] /= this.pivots[k];
      const weight = x[k];
      const from = offsets[k];
      for (let j = Math.min(size - 1, k + up); j > k; j--) x[j] += weight * data[from + j];
    }
    return x;
  }

  /** (I - Q)^-1 rewards: for each starting state, the total of each column's reward before the exit. */
  accumulate(rewards: Matrix): Matrix {
    if (this.anchors.length > 0) throw new Unsolved("a chain has states that it never leaves");
    const { data, offsets, size, up } = this.chain;
    const { columns } = rewards;
    const charge = (operations: number): void => this.limit.spend(operations, "solving a chain");
    this.limit.foresee((data.length * columns) / 4, "solving a chain");
    charge(3 * rewards.data.length + 20 * size + ARRAY_COST);
    const x = copy(rewards);
    for (let k = size - 1; k >= 0; k--) {
      charge(addRows(x.data, k * columns, data, offsets[k], x, k + 1, Math.min(size, k + up + 1)));
      for (let j = 0; j < columns; j++) x.data[k * columns + j] /= this.pivots[k];
    }
    for (let k = 1; k < size; k++) charge(addRows(x.data, k * columns, data, offsets[k], x, this.firsts[k], k));
    return x;
  }

  /** The stationary law of the closed class of one of the `anchors`. */
  stationary(anchor: number): Float64Array {
    const { data, offsets, size, up } = this.chain;
    this.limit.spend(data.length + 3 * size, "solving a chain");
    const x = new Float64Array(size);
    x[anchor] = 1;
    for (let k = anchor, first = anchor; k < size; k++) {
      if (x[k] === 0) continue;
      if (k > anchor && x[k] > HUGE * this.pivots[k]) {
        const [inflow, end] = [x[k], Math.min(size, k + up + 1)];
        for (let j = first; j < end; j++) x[j] = (x[j] / inflow) * this.pivots[k];
        x[k] = 1;
        while (x[first] === 0) first++;
      } else if (k > anchor) x[k] /= this.pivots[k];
      for (let j = Math.min(size - 1, k + up); j > k; j--) x[j] += x[k] * data[offsets[k] + j];
    }
    return proportions(x);
  }
}
