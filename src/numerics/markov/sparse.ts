/** Sparse matrices of transition probabilities or rates. The caller counts the work, unless a `limit` is asked for. */
import type { Matrix } from "../matrix.js";
import { copiedInto } from "../pmf/index.js";
import type { WorkLimit } from "../work-limit.js";

/** The operations that one entry takes in a product with a vector. */
export const SPARSE_COST = 2.5;

/** A list of entries in any order (coordinate format). Entries at the same position add up. */
export class SparseMatrix {
  /** The number of entries. */
  size = 0;
  private sources = new Int32Array(4);
  private targets = new Int32Array(4);
  private values = new Float64Array(4);

  static fromDense({ columns, data }: Matrix): SparseMatrix {
    const matrix = new SparseMatrix();
    for (let at = 0; at < data.length; at++) matrix.add(Math.floor(at / columns), at % columns, data[at]);
    return matrix;
  }

  static identity(states: number): SparseMatrix {
    const matrix = new SparseMatrix();
    for (let state = 0; state < states; state++) matrix.add(state, state, 1);
    return matrix;
  }

  add(from: number, to: number, value: number): void {
    if (value === 0) return;
    if (this.size === this.values.length) {
      this.sources = copiedInto(new Int32Array(2 * this.size), this.sources);
      this.targets = copiedInto(new Int32Array(2 * this.size), this.targets);
      this.values = copiedInto(new Float64Array(2 * this.size), this.values);
    }
    this.sources[this.size] = from;
    this.targets[this.size] = to;
    this.values[this.size++] = value;
  }

  each(visit: (from: number, to: number, value: number) => void): void {
    for (let n = 0; n < this.size; n++) visit(this.sources[n], this.targets[n], this.values[n]);
  }

  /** How far the entries lie below and above the diagonal at most, with the states at these `places` if given. */
  band(places?: Int32Array): { down: number; up: number } {
    const band = { down: 0, up: 0 };
    this.each((from, to) => {
      const rise = places ? places[to] - places[from] : to - from;
      band.down = Math.max(band.down, -rise);
      band.up = Math.max(band.up, rise);
    });
    return band;
  }

  /** Each row times its weight, added to `onto` if that is given. */
  scaledRows(weights: ArrayLike<number>, onto = new SparseMatrix()): SparseMatrix {
    this.each((from, to, value) => onto.add(from, to, value * weights[from]));
    return onto;
  }

  /** Adds the row vector times this matrix to `onto`. Either vector may begin at an offset in a longer array. */
  addVectorTimes(vector: Float64Array, onto: Float64Array, vectorAt = 0, ontoAt = 0): Float64Array {
    const { sources, targets, values, size } = this;
    for (let n = 0; n < size; n++) onto[(ontoAt + targets[n]) | 0] += values[n] * vector[(vectorAt + sources[n]) | 0];
    return onto;
  }

  /** Adds this matrix times a dense one to `onto`. */
  addTimesMatrix({ columns, data }: Matrix, onto: Matrix): void {
    const { sources, targets, values, size } = this;
    const sums = onto.data;
    for (let n = 0; n < size; n++) {
      const from = sources[n] * columns;
      const to = targets[n] * columns;
      const value = values[n];
      for (let j = 0; j < columns; j++) sums[(from + j) | 0] += value * data[(to + j) | 0];
    }
  }
}

/** A matrix in compressed sparse row format: row i has the entries from `offsets[i]` to before `offsets[i + 1]`. */
export class SparseRows {
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
  readonly values: Float64Array;

  constructor(matrix: SparseMatrix, rows: number) {
    this.offsets = new Int32Array(rows + 1);
    this.targets = new Int32Array(matrix.size);
    this.values = new Float64Array(matrix.size);
    matrix.each((from) => this.offsets[from + 1]++);
    for (let row = 0; row < rows; row++) this.offsets[row + 1] += this.offsets[row];
    const free = this.offsets.slice();
    matrix.each((from, to, value) => {
      this.targets[free[from]] = to;
      this.values[free[from]++] = value;
    });
  }

  /** The number of entries in a row. */
  count(row: number): number {
    return this.offsets[row + 1] - this.offsets[row];
  }

  each(row: number, visit: (to: number, value: number) => void): void {
    for (let n = this.offsets[row]; n < this.offsets[row + 1]; n++) visit(this.targets[n], this.values[n]);
  }

  /** Adds `law` times this matrix to `onto`, skipping masses near underflow. Returns the operations that it took. */
  addLawTimes(law: Float64Array, onto: Float64Array): number {
    const { offsets, targets, values } = this;
    let work = 0;
    for (let from = 0; from < law.length; from++) {
      const mass = law[from];
      if (mass < 1e-300) continue;
      const end = offsets[from + 1];
      for (let n = offsets[from]; n < end; n++) onto[targets[n]] += mass * values[n];
      work += 4 + 2 * (end - offsets[from]);
    }
    return work;
  }

  /** The law after one transition, over so many `states`. */
  step(law: Float64Array, limit: WorkLimit, states = law.length): Float64Array {
    const next = new Float64Array(states);
    limit.spend(500 + 2 * states + this.addLawTimes(law, next), "following a Markov chain step by step");
    return next;
  }
}

/** The Kronecker product: a step of two independent chains at once. State (i, j) has the number i × `states` + j. */
export function kronecker(a: SparseMatrix, b: SparseMatrix, states: number, onto = new SparseMatrix()): SparseMatrix {
  a.each((from, to, value) => {
    b.each((now, then, factor) => onto.add(from * states + now, to * states + then, value * factor));
  });
  return onto;
}

/** The Kronecker product with an identity: a step that leaves a second component, of so many `states`, as it is. */
export function timesIdentity(matrix: SparseMatrix, states: number): SparseMatrix {
  return kronecker(matrix, SparseMatrix.identity(states), states);
}

export function entryCount(series: readonly SparseMatrix[]): number {
  return series.reduce((sum, matrix) => sum + matrix.size, 0);
}

/** `series[index]`. The series is lengthened with zero matrices as needed. */
export function termOf(series: SparseMatrix[], index: number): SparseMatrix {
  while (series.length <= index) series.push(new SparseMatrix());
  return series[index];
}

/** The series with all terms from `last` on summed into that one. */
export function lumpedFrom(series: readonly SparseMatrix[], last: number, states: number): readonly SparseMatrix[] {
  if (series.length <= last + 1) return series;
  const sums = new Map<number, number>();
  for (const matrix of series.slice(last)) {
    matrix.each((from, to, value) => sums.set(from * states + to, (sums.get(from * states + to) ?? 0) + value));
  }
  const lumped = new SparseMatrix();
  for (const [pair, value] of sums) lumped.add(Math.floor(pair / states), pair % states, value);
  return [...series.slice(0, last), lumped];
}
