/**
 * Lindley's equation by Galerkin's method. In the steady state, the wait W crosses each level x >= 0 as often upwards
 * as downwards: E[crossing(x - W)] = 0. The tail of W is sought as a polynomial on each panel of a mesh, with jumps
 * allowed between them, such that the left side is orthogonal to all those polynomials. This form of the equation does
 * not subtract a tail from its convolution, so a panel may be many orders of magnitude wider than a step.
 */
import { NODES, type PanelFunction } from "../../../numerics/panel-function.js";
import type { Panel } from "../../../numerics/piecewise.js";
import { gaussLegendre } from "../../../numerics/quadrature.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";

/** The most Chebyshev polynomials on a panel. */
export const TERMS = 10;
const RULE = gaussLegendre(TERMS - 1);
const WHAT = "solving Lindley's equation";

/** A panel of the mesh. It keeps its blocks of the matrix, so that a finer mesh computes only those that are new. */
export class Cell {
  readonly blocks = new WeakMap<Cell, Float64Array>();
  constructor(
    readonly from: number,
    readonly to: number,
  ) {}
}

/** The tail of the wait, with `terms` coefficients on each cell. It is taken to be 0 beyond the last. */
export function solveOn(cells: readonly Cell[], terms: number, crossing: PanelFunction, limit: WorkLimit): Panel[] {
  const size = cells.length * terms;
  limit.hold(3 * size * size, WHAT);
  limit.spend(4 * size * size, WHAT);
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  const right = new Float64Array(size);
  cells.forEach((test, m) => {
    right.set(crossing.moments(test.from, test.to).subarray(0, terms), m * terms);
    cells.forEach((trial, n) => {
      if (test.to - trial.from <= crossing.start || test.from - trial.to >= crossing.end) return;
      const block = test.blocks.get(trial) ?? blockOf(test, trial, crossing, limit);
      test.blocks.set(trial, block);
      for (let i = 0; i < terms; i++)
        for (let j = 0; j < terms; j++) rows[m * terms + i][n * terms + j] = block[i * TERMS + j];
    });
  });
  eliminate(rows, right, limit);
  if (!right.every(Number.isFinite)) throw new Unsolved(`${WHAT} gave no number`);
  return cells.map(({ from, to }, n) => ({
    from,
    to,
    series: [...right.subarray(n * terms, (n + 1) * terms)],
    error: 0,
  }));
}

const [VALUES, SLOPES] = [0, 1].map(() => new Float64Array(TERMS));

/**
 * Entry (i, j) is the average over x in `test` of its polynomial i, times the integral of crossing(x - y) against the
 * changes of polynomial j of `trial`: its slope, and its jumps at both ends.
 */
function blockOf(test: Cell, trial: Cell, crossing: PanelFunction, limit: WorkLimit): Float64Array {
  limit.spend(1e5, WHAT);
  const block = new Float64Array(TERMS * TERMS);
  const [atStart, atEnd] = [trial.from, trial.to].map((y) => crossing.moments(test.from - y, test.to - y));
  for (let i = 0; i < TERMS; i++)
    for (let j = 0; j < TERMS; j++) block[i * TERMS + j] = (j % 2 === 0 ? atStart[i] : -atStart[i]) - atEnd[i];

  // The integral along x - y = u is a polynomial in u on each of three ranges, over which the overlap of the two cells
  // grows, stays and shrinks. Its ends are given as shares of each cell, which no rounding of x or y disturbs.
  const [testWidth, trialWidth] = [test.to - test.from, trial.to - trial.from];
  const overlap = Math.min(testWidth, trialWidth);
  const [ofTest, ofTrial] = [overlap / testWidth, overlap / trialWidth];
  const [starts, ends] = [test.from - trial.from, test.to - trial.to];
  const corners = [test.from - trial.to, Math.min(starts, ends), Math.max(starts, ends), test.to - trial.from];
  for (let range = 0; range < 3; range++) {
    const [from, to] = [corners[range], corners[range + 1]];
    if (!(to > from) || to <= crossing.start || from >= crossing.end) continue;
    const weights = crossing.weights(from, to);
    for (let n = 0; n < NODES.length; n++) {
      const t = NODES[n];
      const length = range === 0 ? t : range === 1 ? 1 : 1 - t;
      const x = range === 0 ? 0 : range === 1 ? t * (1 - ofTest) : 1 - length * ofTest;
      const y = range === 0 ? 1 - length * ofTrial : range === 1 ? (1 - t) * (1 - ofTrial) : 0;
      const weight = (2 * weights[n] * length * ofTrial * (to - from)) / testWidth;
      addLine(block, weight, x, length * ofTest, y, length * ofTrial);
    }
  }
  return block;
}

/** Adds the averages of T_i(x) T_j'(y) along a line, whose start and extent are shares of each cell. */
function addLine(block: Float64Array, weight: number, x: number, alongX: number, y: number, alongY: number): void {
  for (let n = 0; n < RULE.nodes.length; n++) {
    const u = 2 * (x + alongX * RULE.nodes[n]) - 1;
    const v = 2 * (y + alongY * RULE.nodes[n]) - 1;
    VALUES[0] = weight * RULE.weights[n];
    VALUES[1] = u * VALUES[0];
    // T_j' is j times the Chebyshev polynomial of the second kind and degree j - 1.
    SLOPES[1] = 1;
    for (let k = 2, before = 0, second = 1; k < TERMS; k++) {
      VALUES[k] = 2 * u * VALUES[k - 1] - VALUES[k - 2];
      const next = 2 * v * second - before;
      before = second;
      second = next;
      SLOPES[k] = k * second;
    }
    for (let i = 0; i < TERMS; i++) {
      const value = VALUES[i];
      for (let j = 1; j < TERMS; j++) block[i * TERMS + j] += value * SLOPES[j];
    }
  }
}

/**
 * Gaussian elimination, which leaves the solution in `right`. An average of shifted copies never lengthens a function,
 * so the matrix is positive definite and needs no pivoting. That keeps its band, and the relative accuracy of a far tail.
 */
function eliminate(rows: readonly Float64Array[], right: Float64Array, limit: WorkLimit): void {
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    const pivot = rows[k];
    let [end, updated] = [size, 0];
    while (end > k + 1 && pivot[end - 1] === 0) end--;
    for (let i = k + 1; i < size; i++) {
      const row = rows[i];
      if (row[k] === 0) continue;
      const factor = row[k] / pivot[k];
      for (let j = k + 1; j < end; j++) row[j] -= factor * pivot[j];
      right[i] -= factor * right[k];
      updated++;
    }
    limit.spend(updated * (end - k) + 4 * size, WHAT);
  }
  for (let k = size - 1; k >= 0; k--) {
    for (let j = k + 1; j < size; j++) right[k] -= rows[k][j] * right[j];
    right[k] /= rows[k][k];
  }
}
