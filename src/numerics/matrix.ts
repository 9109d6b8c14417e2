import { mix } from "./pmf/index.js";
import type { WorkLimit } from "./work-limit.js";

/** Dense, by rows: entry (i, j) is `data[i * columns + j]`. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, columns = rows): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) };
}

export function identity(size: number): Matrix {
  const unit = zeros(size);
  for (let i = 0; i < size; i++) unit.data[i * size + i] = 1;
  return unit;
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const matrix = zeros(rows.length, rows[0]?.length ?? 0);
  for (let i = 0; i < rows.length; i++) matrix.data.set(rows[i], i * matrix.columns);
  return matrix;
}

export function copy({ rows, columns, data }: Matrix): Matrix {
  return { rows, columns, data: data.slice() };
}

/** A view: writing to it changes the matrix. */
export function row({ columns, data }: Matrix, i: number): Float64Array {
  return data.subarray(i * columns, (i + 1) * columns);
}

export function rowSums(matrix: Matrix): Float64Array {
  const { rows, columns, data } = matrix;
  const sums = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let j = columns - 1; j >= 0; j--) sums[i] += data[i * columns + j];
  return sums;
}

export function submatrix(matrix: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
  const part = zeros(rows.length, columns.length);
  let at = 0;
  for (const i of rows) for (const j of columns) part.data[at++] = matrix.data[i * matrix.columns + j];
  return part;
}

export function largest(values: Float64Array): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) most = Math.max(most, values[i]);
  return most;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** target += factor * source. */
export function addScaled(target: Float64Array, source: ArrayLike<number>, factor = 1): void {
  for (let i = 0; i < source.length; i++) target[i] += factor * source[i];
}

/** The sum of one or more matrices of one shape. */
export function sumOfMatrices(matrices: readonly Matrix[]): Matrix {
  return { ...matrices[0], data: mix(matrices.map(({ data }) => data)) };
}

/** a b, added to `onto` if that is given. Zeros in `a` cost nothing. */
export function multiply(a: Matrix, b: Matrix, limit: WorkLimit, onto = zeros(a.rows, b.columns)): Matrix {
  if (a.columns !== b.rows) throw new RangeError(`cannot multiply ${a.columns} columns by ${b.rows} rows`);
  let used = 0;
  for (let at = 0; at < a.data.length; at++) if (a.data[at] !== 0) used++;
  limit.foresee((used * b.columns) / 2, "a matrix product");
  limit.spend(a.data.length + onto.data.length + CALL_COST, "a matrix product");
  const block = 4 * Math.max(4, Math.floor(CACHED / 4 / b.columns));
  for (let from = 0; from < b.rows; from += block) {
    const to = Math.min(b.rows, from + block);
    let work = 0;
    for (let i = 0; i < a.rows; i++) work += addRows(onto.data, i * b.columns, a.data, i * a.columns, b, from, to);
    limit.spend(work, "a matrix product");
  }
  return onto;
}

const CALL_COST = 100;
/** Doubles that stay in the cache from one row of a product to the next. */
const CACHED = 2 ** 16;

/** The row vector times the matrix, added to `onto` if that is given. The caller counts the work. */
export function vectorTimes(
  vector: Float64Array,
  matrix: Matrix,
  onto: Float64Array = new Float64Array(matrix.columns),
): Float64Array {
  addRows(onto, 0, vector, 0, matrix, 0, matrix.rows);
  return onto;
}

/** The matrix times the column vector. The caller counts the work. */
export function timesVector(matrix: Matrix, vector: ArrayLike<number>): Float64Array {
  return new Float64Array(matrix.rows).map((_, i) => dot(row(matrix, i), vector));
}

/**
 * Adds to the row that begins at target[at] each row k of `matrix`, from <= k < to, times weights[offset + k].
 * Four rows go at once, which spares most loads and stores of the target. Returns the operations that it took.
 */
export function addRows(
  target: Float64Array,
  at: number,
  weights: Float64Array,
  offset: number,
  matrix: Matrix,
  from: number,
  to: number,
): number {
  // Callers compute indices with Math.floor and the like. Left as doubles, they would halve the speed of the loops.
  const { data } = matrix;
  const columns = matrix.columns | 0;
  const start = at | 0;
  let work = Math.max(0, to - from) + 5;
  for (let k = from | 0; k < to; ) {
    const w0 = weights[offset + k];
    const r0 = (k * columns) | 0;
    if (w0 === 0) k++;
    else if (k + 4 > to || weights[offset + k + 1] === 0) {
      for (let j = 0; j < columns; j++) target[(start + j) | 0] += w0 * data[(r0 + j) | 0];
      work += 1.25 * columns + 2;
      k++;
    } else {
      const w1 = weights[offset + k + 1];
      const w2 = weights[offset + k + 2];
      const w3 = weights[offset + k + 3];
      const r1 = r0 + columns;
      const r2 = r1 + columns;
      const r3 = r2 + columns;
      for (let j = 0; j < columns; j++) {
        target[(start + j) | 0] +=
          w0 * data[(r0 + j) | 0] + w1 * data[(r1 + j) | 0] + (w2 * data[(r2 + j) | 0] + w3 * data[(r3 + j) | 0]);
      }
      work += 2.6 * columns + 4;
      k += 4;
    }
  }
  return work;
}

/** A copy of the columns from `from` to before `to`; those that the matrix lacks are 0. */
export function columnsOf(matrix: Matrix, from: number, to: number): Matrix {
  const part = zeros(matrix.rows, to - from);
  for (let i = 0; i < matrix.rows; i++) row(part, i).set(row(matrix, i).subarray(from, to));
  return part;
}

export function transposed(square: Matrix): Matrix {
  const { rows, data } = square;
  return { ...square, data: data.map((_, at) => data[(at % rows) * rows + Math.floor(at / rows)]) };
}

/** Each row divided by its sum. A row of zeros stays so. */
export function withUnitRows(matrix: Matrix): Matrix {
  const sums = rowSums(matrix);
  const { rows, columns, data } = copy(matrix);
  for (let i = 0; i < rows; i++)
    for (let at = i * columns; at < (i + 1) * columns; at++) if (data[at] !== 0) data[at] /= sums[i];
  return { rows, columns, data };
}
