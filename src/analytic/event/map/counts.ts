/** A uniformised Markovian arrival process (MAP), and the number of its arrivals during a service. */
import { addScaled, fromRows, type Matrix, row, zeros } from "../../../numerics/matrix.js";
import { mix, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { MarkovianArrivals } from "../markov/phases/arrivals.js";

const WHAT = "counting the arrivals during a service";

export interface UniformisedMap {
  readonly phases: number;
  /** Steps per unit of time. */
  readonly stepRate: number;
  /** The moves of one step without an arrival, and with one. */
  readonly matrices: readonly [silent: Matrix, arriving: Matrix];
}

export function uniformiseMap({ silent, arriving }: MarkovianArrivals): UniformisedMap {
  const phases = silent.length;
  const leaving = silent.map((moves, from) => total([...moves, ...arriving[from]].map(([, rate]) => rate)));
  const stepRate = Math.max(...leaving);
  const [quiet, loud] = [silent, arriving].map((choices) => {
    const matrix = zeros(phases);
    for (const [from, moves] of choices.entries())
      for (const [to, rate] of moves) row(matrix, from)[to] += rate / stepRate;
    return matrix;
  });
  for (const [phase, rate] of leaving.entries()) row(quiet, phase)[phase] += (stepRate - rate) / stepRate;
  return { phases, stepRate, matrices: [quiet, loud] };
}

/** The series after a number of steps that has these `weights`. */
export function mixedSteps(series: Iterable<Matrix>, weights: Float64Array, limit: WorkLimit): Matrix {
  const sums: Float64Array[] = [];
  let [columns, steps] = [0, 0];
  for (const one of series) {
    if (steps === weights.length) break;
    limit.spend(2 * one.data.length + 100 * one.rows, WHAT);
    columns = Math.max(columns, one.columns);
    for (let i = 0; i < one.rows; i++) {
      if (!(sums[i]?.length >= columns)) sums[i] = mix([sums[i] ?? [], new Float64Array(2 * columns)], [1, 0]);
      addScaled(sums[i], row(one, i), weights[steps]);
    }
    steps++;
  }
  return fromRows(sums.map((sum) => sum.subarray(0, columns)));
}
