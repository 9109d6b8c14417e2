import type { Matrix } from "../matrix.js";

/** The work of one move in `push`, in multiply-adds of a dense loop. */
export const SPARSE_COST = 2.5;

/** A sparse matrix of transition probabilities. A pair of states may be listed more than once. */
export class SparseMatrix {
  size = 0;
  private sources = new Int32Array(4);
  private targets = new Int32Array(4);
  private chances = new Float64Array(4);

  add(from: number, to: number, chance: number): void {
    if (chance === 0) return;
    if (this.size === this.chances.length) {
      this.sources = doubled(this.sources, new Int32Array(2 * this.size));
      this.targets = doubled(this.targets, new Int32Array(2 * this.size));
      this.chances = doubled(this.chances, new Float64Array(2 * this.size));
    }
    this.sources[this.size] = from;
    this.targets[this.size] = to;
    this.chances[this.size++] = chance;
  }

  each(visit: (from: number, to: number, chance: number) => void): void {
    for (let n = 0; n < this.size; n++) visit(this.sources[n], this.targets[n], this.chances[n]);
  }

  /** Adds to `onto` where the mass in `vector` goes. Each may begin at an offset in a longer array. */
  addVectorTimes(vector: Float64Array, onto: Float64Array, vectorAt = 0, ontoAt = 0): void {
    const { sources, targets, chances, size } = this;
    for (let n = 0; n < size; n++) onto[(ontoAt + targets[n]) | 0] += chances[n] * vector[(vectorAt + sources[n]) | 0];
  }

  /** Adds these moves times `matrix` to `onto`. */
  addTimesMatrix({ columns, data }: Matrix, onto: Matrix): void {
    const { sources, targets, chances, size } = this;
    const sums = onto.data;
    for (let n = 0; n < size; n++) {
      const from = sources[n] * columns;
      const to = targets[n] * columns;
      const chance = chances[n];
      for (let j = 0; j < columns; j++) sums[(from + j) | 0] += chance * data[(to + j) | 0];
    }
  }

  static fromDense({ columns, data }: Matrix): SparseMatrix {
    const moves = new SparseMatrix();
    for (let at = 0; at < data.length; at++) moves.add(Math.floor(at / columns), at % columns, data[at]);
    return moves;
  }
}

function doubled<T extends Int32Array | Float64Array>(old: T, longer: T): T {
  longer.set(old);
  return longer;
}

export function entryCount(series: readonly SparseMatrix[]): number {
  return series.reduce((sum, moves) => sum + moves.size, 0);
}

/** `series[index]`, which is lengthened with empty moves as needed. */
export function termOf(series: SparseMatrix[], index: number): SparseMatrix {
  while (series.length <= index) series.push(new SparseMatrix());
  return series[index];
}

/** The series with all terms from `last` on merged into that one. */
export function lumpedFrom(series: readonly SparseMatrix[], last: number, states: number): readonly SparseMatrix[] {
  if (series.length <= last + 1) return series;
  const sums = new Map<number, number>();
  for (const moves of series.slice(last)) {
    moves.each((from, to, chance) => sums.set(from * states + to, (sums.get(from * states + to) ?? 0) + chance));
  }
  const merged = new SparseMatrix();
  for (const [pair, chance] of sums) merged.add(Math.floor(pair / states), pair % states, chance);
  return [...series.slice(0, last), merged];
}

/** The states that can be reached from those in `start`, in ascending order. */
export function reachable(series: readonly SparseMatrix[], start: readonly number[]): number[] {
  const successors: Set<number>[] = [];
  for (const moves of series) {
    moves.each((from, to) => {
      successors[from] ??= new Set();
      successors[from].add(to);
    });
  }
  const seen = new Set(start);
  for (const state of seen) for (const next of successors[state] ?? []) seen.add(next);
  return [...seen].sort((a, b) => a - b);
}

/** The moves from the `kept` states, which are numbered afresh. No move may lead out of them. */
export function restricted(moves: SparseMatrix, kept: readonly number[]): SparseMatrix {
  const numbers = new Map(kept.map((state, number) => [state, number]));
  const part = new SparseMatrix();
  moves.each((from, to, chance) => {
    const [source, target] = [numbers.get(from), numbers.get(to)];
    if (source !== undefined && target !== undefined) part.add(source, target, chance);
  });
  return part;
}
