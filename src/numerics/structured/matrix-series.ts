/**
 * Power series in the number of arrivals, with a matrix for each coefficient. The coefficients stand side by side in
 * one `Matrix`, which has a row for each phase, so that the inner loops are long even where the phases are few.
 */

import type { Dbmap } from "../../analytic/slotted/arrivals/dbmap.js";
import { flush } from "../convergence.js";
import { addRows, addScaled, columnsOf, type Matrix, row, rowSums, zeros } from "../matrix.js";
import { narrowed, total, trim } from "../pmf/index.js";
import type { WorkLimit } from "../work-limit.js";

const WHAT = "adding up the arrivals";

/** `masses[k]` times the identity as coefficient k. */
export function diagonalSeries(masses: Float64Array, phases: number, limit: WorkLimit): Matrix {
  limit.hold(masses.length * phases ** 2, WHAT);
  const series = zeros(phases, masses.length * phases);
  for (let k = 0; k < masses.length; k++)
    for (let i = 0; i < phases; i++) series.data[i * series.columns + k * phases + i] = masses[k];
  return series;
}

/** No arrivals, whatever the phase: a series of columns. */
export function noArrivals(phases: number): Matrix {
  return { rows: phases, columns: 1, data: new Float64Array(phases).fill(1) };
}

/**
 * One slot's arrivals and then `later`, whose coefficients have `width` columns. Each row may lose `cutOff` at each end.
 */
export function afterOneSlot(
  { matrices, phases }: Pick<Dbmap, "matrices" | "phases">,
  later: Matrix,
  width: number,
  cutOff: number,
  limit: WorkLimit,
): Matrix {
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

/** The series without its final phase. */
export function countsOf({ rows, columns, data }: Matrix): Matrix {
  const counts = sumOfCoefficients({ rows: columns, columns: rows, data }, 1);
  return { rows, columns: columns / rows, data: counts.data };
}

/** Entry (phase, n): P(more than n arrivals | phase) / rate, the weight of a customer with n of its own slot ahead. */
export function aheadInSlot({ matrices, phases, rate }: Dbmap): Matrix {
  const ahead = zeros(phases, Math.max(1, matrices.length - 1));
  const more = new Float64Array(phases);
  for (let n = matrices.length - 2; n >= 0; n--) {
    addScaled(more, rowSums(matrices[n + 1]), 1 / rate);
    for (let i = 0; i < phases; i++) ahead.data[i * ahead.columns + n] = more[i];
  }
  return ahead;
}

/** In place: each phase loses its lowest counts, `cutOff` in all. Where thousands arrive in a slot, that is most. */
export function dropRareCounts({ matrices, phases }: Dbmap, cutOff: number): void {
  for (const { data } of matrices) flush(data);
  for (let phase = 0; phase < phases; phase++) {
    let dropped = 0;
    for (const matrix of matrices) {
      dropped += total(row(matrix, phase));
      if (dropped > cutOff) break;
      row(matrix, phase).fill(0);
    }
  }
}
