/**
 * Power series with a matrix for each coefficient, such as the steps of a random walk with phases. The coefficients
 * stand side by side in one `Matrix`, so that the inner loops are long even where the phases are few.
 */

import { flush } from "../convergence.js";
import { addRows, columnsOf, type Matrix, row, zeros } from "../matrix.js";
import { narrowed, trim } from "../pmf/index.js";
import type { WorkLimit } from "../work-limit.js";

const WHAT = "multiplying matrix series";

/** A column of ones. As the last factor of a product, it sums over the final phase. */
export function onesColumn(phases: number): Matrix {
  return { rows: phases, columns: 1, data: new Float64Array(phases).fill(1) };
}

/**
 * The product of the series with the coefficients `matrices` and the series `later`, whose coefficients have `width`
 * columns. Each row may lose `cutOff` at each end.
 */
export function seriesProduct(
  matrices: readonly Matrix[],
  later: Matrix,
  width: number,
  cutOff: number,
  limit: WorkLimit,
): Matrix {
  const phases = later.rows;
  const columns = later.columns + (matrices.length - 1) * width;
  limit.hold(3 * phases * columns, WHAT);
  limit.spend(phases * (6 * columns + matrices.length * (phases + 10)) + 2000, WHAT);
  let skipped = later.columns;
  for (let i = 0; i < phases; i++)
    skipped = Math.min(skipped, narrowed({ first: 0, masses: row(later, i) }, cutOff).first);
  const rest = columnsOf(later, skipped, later.columns);
  const sum = zeros(phases, columns);
  let used = 0;
  for (let i = 0; i < phases; i++) {
    for (let n = 0; n < matrices.length; n++)
      limit.spend(
        addRows(sum.data, i * columns + n * width + skipped, matrices[n].data, i * phases, rest, 0, phases),
        WHAT,
      );
    used = Math.max(used, trim(row(sum, i), cutOff).length);
  }
  flush(sum.data);
  return columnsOf(sum, 0, Math.ceil(used / width) * width);
}

/** The sum of coefficients that have `width` columns. */
export function sumOfCoefficients(series: Matrix, width: number): Matrix {
  const sum = zeros(series.rows, width);
  for (let i = 0; i < series.rows; i++)
    for (let at = i * series.columns; at < (i + 1) * series.columns; at += width)
      for (let j = 0; j < width; j++) sum.data[i * width + j] += series.data[at + j];
  return sum;
}

/** The series with each coefficient replaced by its row sums. */
export function coefficientRowSums({ rows, columns, data }: Matrix): Matrix {
  const counts = sumOfCoefficients({ rows: columns, columns: rows, data }, 1);
  return { rows, columns: columns / rows, data: counts.data };
}
