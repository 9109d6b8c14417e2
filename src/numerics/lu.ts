import { addRows, addScaled, copy, type Matrix, row } from "./matrix.js";
import { Unsolved, type WorkLimit } from "./work-limit.js";

const WHAT = "a linear system";

/** The X with a X = b, by Gaussian elimination with partial pivoting. For I - Q of a chain, `Elimination` is better. */
export function solveLinear(a: Matrix, b: Matrix, limit: WorkLimit): Matrix {
  const size = a.rows;
  limit.spend(size * size * (15 + b.columns) + 200 * size, WHAT);
  const upper = copy(a);
  const x = copy(b);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(upper.data[i * size + k]) > Math.abs(upper.data[best * size + k])) best = i;
    }
    const pivot = upper.data[best * size + k];
    if (!(Math.abs(pivot) > 0)) throw new Unsolved("a linear system is singular");
    swapRows(upper, k, best);
    swapRows(x, k, best);
    const [pivotRow, pivotRight] = [row(upper, k).subarray(k), row(x, k)];
    for (let i = k + 1; i < size; i++) {
      const factor = -upper.data[i * size + k] / pivot;
      if (factor === 0) continue;
      limit.spend(1.3 * (size - k + b.columns) + 100, WHAT);
      addScaled(row(upper, i).subarray(k), pivotRow, factor);
      addScaled(row(x, i), pivotRight, factor);
    }
  }
  const negated = upper.data.map((entry) => -entry);
  for (let k = size - 1; k >= 0; k--) {
    addRows(x.data, k * x.columns, negated, k * size, x, k + 1, size);
    for (let j = 0; j < x.columns; j++) x.data[k * x.columns + j] /= upper.data[k * size + k];
  }
  return x;
}

function swapRows(matrix: Matrix, i: number, j: number): void {
  const kept = row(matrix, i).slice();
  row(matrix, i).set(row(matrix, j));
  row(matrix, j).set(kept);
}
