import { Heap } from "heap-js";
import { attempt } from "../../../numerics/lazy.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { zeros } from "../../../numerics/matrix.js";
import { WorkLimit } from "../../../numerics/work-limit.js";
import { addWeight, type Weights } from "./weights.js";

/** An update of a sparse row takes as long as this many of a dense one. */
const SPARSE_COST = 60;

/** A state as it was when it was eliminated. */
interface Pivot {
  readonly state: number;
  /** The total of its ways out. */
  readonly total: number;
  readonly out: Weights;
  readonly into: Weights;
}

/**
 * Factors I - Q as `Elimination` does, without subtraction. It takes the states with the fewest neighbours first
 * (Markowitz 1957), and leaves those that have become densely connected to `Elimination`.
 */
export class SparseElimination {
  /** Whether the series I + Q + Q^2 + ... converges. If not, there is nothing to solve. */
  readonly converges: boolean;
  private readonly pivots: Pivot[] = [];
  private readonly core: number[];
  private readonly dense: Elimination | undefined;

  /** `rows` is Q without its diagonal, and `exits` is 1 less each row's sum with it. Both are overwritten. */
  constructor(rows: Weights[], exits: Float64Array) {
    const left = new Set(rows.keys());
    const entries = rows.reduce((sum, row) => sum + row.size, 0);
    if (rows.length < 4 * SPARSE_COST || entries ** 2 * SPARSE_COST < rows.length ** 4) this.thin(rows, exits, left);
    this.core = [...left];
    this.dense = left.size > 0 ? eliminated(this.core, rows, exits) : undefined;
    this.converges =
      this.pivots.every(({ total }) => total > 0) && (left.size === 0 || this.dense?.anchors.length === 0);
  }

  private thin(rows: Weights[], exits: Float64Array, left: Set<number>): void {
    const sources = rows.map(() => new Set<number>());
    for (const [from, row] of rows.entries()) for (const to of row.keys()) sources[to].add(from);
    const fill = (state: number): number => rows[state].size * sources[state].size;
    const queue = new Heap<readonly [state: number, fill: number]>((a, b) => a[1] - b[1]);
    queue.init(rows.map((_, state) => [state, fill(state)]));
    for (let next = queue.pop(); next; next = queue.pop()) {
      const [state, cost] = next;
      if (!left.has(state) || cost !== fill(state)) continue;
      if (cost > SPARSE_COST && cost * SPARSE_COST > left.size ** 2) return;
      const out = rows[state];
      const into: Weights = new Map();
      let total = exits[state];
      for (const [to, weight] of out) {
        total += weight;
        sources[to].delete(state);
      }
      for (const from of sources[state]) {
        const row = rows[from];
        const share = (row.get(state) as number) / total;
        into.set(from, share);
        row.delete(state);
        exits[from] += share * exits[state];
        for (const [to, weight] of out) {
          if (to === from) continue;
          const known = row.get(to);
          if (known === undefined) sources[to].add(from);
          row.set(to, (known ?? 0) + share * weight);
        }
      }
      left.delete(state);
      this.pivots.push({ state, total, out, into });
      for (const neighbour of new Set([...out.keys(), ...into.keys()])) queue.push([neighbour, fill(neighbour)]);
    }
  }

  /** Turns `x` into x (I - Q)^-1: the mean visits to each state, from these starts. */
  visits(x: Float64Array): Float64Array {
    for (const { state, total, out } of this.pivots) {
      x[state] /= total;
      for (const [to, weight] of out) x[to] += x[state] * weight;
    }
    this.solveCore(x, (dense, own) => dense.visits(own));
    for (const { state, into } of this.pivots.toReversed())
      for (const [from, share] of into) x[state] += x[from] * share;
    return x;
  }

  /** Turns `x` into (I - Q)^-1 x: from each state, the total of these rewards before the exit. */
  accumulate(x: Float64Array): Float64Array {
    for (const { state, into } of this.pivots) for (const [from, share] of into) x[from] += share * x[state];
    this.solveCore(x, (dense, data) => dense.accumulate({ rows: data.length, columns: 1, data }).data);
    for (const { state, total, out } of this.pivots.toReversed()) {
      for (const [to, weight] of out) x[state] += weight * x[to];
      x[state] /= total;
    }
    return x;
  }

  private solveCore(x: Float64Array, solve: (dense: Elimination, own: Float64Array) => Float64Array): void {
    if (!this.dense) return;
    const own = Float64Array.from(this.core, (state) => x[state]);
    for (const [i, value] of solve(this.dense, own).entries()) x[this.core[i]] = value;
  }
}

/** Gives nothing if a pivot is negative. */
function eliminated(core: readonly number[], rows: readonly Weights[], exits: Float64Array): Elimination | undefined {
  const places = new Int32Array(rows.length);
  for (const [i, state] of core.entries()) places[state] = i;
  const moves = zeros(core.length);
  for (const [i, state] of core.entries())
    for (const [to, weight] of rows[state]) moves.data[i * core.length + places[to]] = weight;
  const leaks = core.map((state) => exits[state]);
  return attempt(() => new Elimination(moves, new WorkLimit(Infinity), leaks));
}

/** The part of a graph among `members`, numbered in their order and without its diagonal. */
export function rowsAmong(members: readonly number[], rowOf: (node: number) => Weights): Weights[] {
  const places = new Map(members.map((node, i) => [node, i]));
  return members.map((node) => {
    const row: Weights = new Map();
    for (const [to, weight] of rowOf(node)) {
      const place = places.get(to);
      if (place !== undefined && to !== node) addWeight(row, place, weight);
    }
    return row;
  });
}
