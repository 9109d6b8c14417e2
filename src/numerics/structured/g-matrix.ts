/** The G matrix of an M/G/1-type chain or a QBD (Neuts 1989): the phase in which it first reaches the level below. */

import { flush, NEGLIGIBLE, scaledChange } from "../convergence.js";
import { Elimination } from "../markov/elimination.js";
import { copy, identity, type Matrix, multiply, row, rowSums, submatrix, zeros } from "../matrix.js";
import type { WorkLimit } from "../work-limit.js";
import { returnsByCyclicReduction } from "./cyclic-reduction.js";

/** A matrix as `left` times `right`, or `left` alone. Products with G are far cheaper when its rank is low. */
interface Factored {
  readonly left: Matrix;
  readonly right?: Matrix;
}

/** The iteration has converged when no entry changes by more than this share in a step. */
const TOLERANCE = 1e-13;
/** The iterations over which the rate of convergence is measured. */
const WINDOW = 4;

/** `blocks[k]` moves k - 1 levels up, and there are at least two. The chain must drift down from every phase. */
export function gMatrix(blocks: readonly Matrix[], limit: WorkLimit): Matrix {
  const down = factor(blocks[0]);
  const exits = rowSums(blocks[0]);
  const passageFrom = (returns: Matrix): Factored => {
    const left = new Elimination(returns, limit, exits).accumulate(down.left);
    flush(left.data);
    return { left, right: down.right };
  };
  const improve = (passage: Factored): Factored => passageFrom(polynomialAt(blocks.slice(1), passage, limit));
  // Cyclic reduction costs about as much as this many iterations.
  const maxSteps = (30 + 10 * blocks.length) * (down.right ? blocks[0].rows / down.right.rows / 2 : 1);
  const { left, right } =
    iterate(improve, stochasticGuess(down), maxSteps) ?? passageFrom(returnsByCyclicReduction(blocks, limit));
  return right ? multiply(left, right, limit) : left;
}

/** The sum of blocks[k] G^k, by Horner's rule. */
function polynomialAt(blocks: readonly Matrix[], { left, right }: Factored, limit: WorkLimit): Matrix {
  let sum = blocks[blocks.length - 1];
  for (let k = blocks.length - 2; k >= 0; k--) {
    sum = multiply(right ? multiply(sum, left, limit) : sum, right ?? left, limit, copy(blocks[k]));
  }
  return sum;
}

/**
 * From a stochastic start the speed depends on how fast the phases mix, and hardly on the load (Latouche 1993).
 * The iteration gives up as soon as it is predicted to need more than `maxSteps` steps.
 */
function iterate(improve: (passage: Factored) => Factored, passage: Factored, maxSteps: number): Factored | undefined {
  const changes: number[] = [];
  for (let step = 0; step < 2 * maxSteps; step++) {
    const next = improve(passage);
    if (scaledChange(passage.left.data, next.left.data, TOLERANCE, NEGLIGIBLE) <= 1) return next;
    const absolute = scaledChange(passage.left.data, next.left.data, 0, 1);
    passage = next;
    changes.push(absolute);
    if (step < 2 * WINDOW || absolute < TOLERANCE) continue;
    const gainPerStep = Math.log(changes[step - WINDOW] / absolute) / WINDOW;
    if (gainPerStep * maxSteps < -Math.log(NEGLIGIBLE) / 2) break;
  }
  return undefined;
}

function stochasticGuess({ left, right }: Factored): Factored {
  if (!right) return { left: identity(left.rows) };
  const even = zeros(left.rows, left.columns);
  even.data.fill(1 / left.columns);
  return { left: even, right };
}

/** Splits off a stochastic right factor if few phases lead to the level below, or few are entered there. */
function factor(down: Matrix): Factored {
  const sums = rowSums(down);
  const phases = [...sums.keys()];
  const sources = phases.filter((i) => sums[i] > 0);
  const targets = phases.filter((j) => sources.some((i) => down.data[i * down.columns + j] > 0));
  if (2 * Math.min(sources.length, targets.length) > phases.length) return { left: down };
  if (targets.length <= sources.length) {
    return { left: submatrix(down, phases, targets), right: submatrix(identity(down.rows), targets, phases) };
  }
  const left = zeros(down.rows, sources.length);
  const right = zeros(sources.length, down.rows);
  sources.forEach((source, n) => {
    row(left, source)[n] = sums[source];
    row(right, n).set(row(down, source).map((chance) => chance / sums[source]));
  });
  return { left, right };
}
