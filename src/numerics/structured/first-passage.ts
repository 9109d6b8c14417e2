import { changeBetween, flush, NEGLIGIBLE } from "../convergence.js";
import { Elimination } from "../markov/elimination.js";
import { closedClasses } from "../markov/gth.js";
import {
  addScaled,
  copy,
  dot,
  identity,
  type Matrix,
  multiply,
  row,
  rowSums,
  submatrix,
  sumOf,
  zeros,
} from "../matrix.js";
import { Unsolved, type WorkLimit } from "../work-limit.js";
import { returnsByCyclicReduction } from "./cyclic-reduction.js";

/** A matrix as `left` times `right`, or `left` alone. Products with G are far cheaper when its rank is low. */
export interface Factored {
  readonly left: Matrix;
  readonly right?: Matrix;
}

const SETTLED = 1e-13;
/** The iterations over which the rate of convergence is measured. */
const WINDOW = 4;

/**
 * Neuts's G: the phase in which an M/G/1-type chain first comes one level lower. `blocks[k]` moves k - 1 levels up.
 * Throws `Unsolved` unless the chain drifts down from every phase.
 */
export function firstPassage(blocks: readonly Matrix[], limit: WorkLimit): Matrix {
  const { left, right } = factoredPassage(blocks, limit);
  return right ? multiply(left, right, limit) : left;
}

export function factoredPassage(blocks: readonly Matrix[], limit: WorkLimit): Factored {
  requireDownwardDrift(blocks, limit);
  const down = factor(blocks[0]);
  const exits = rowSums(blocks[0]);
  const passageFrom = (returns: Matrix): Factored => {
    const left = new Elimination(returns, limit, exits).accumulate(down.left);
    flush(left.data);
    return { left, right: down.right };
  };
  if (blocks.length === 1) return down;
  const improve = (passage: Factored): Factored => passageFrom(foldBack(blocks.slice(1), passage, limit));
  // Cyclic reduction costs about as much as this many iterations.
  const patience = (30 + 10 * blocks.length) * (down.right ? blocks[0].rows / down.right.rows / 2 : 1);
  return iterate(improve, stochasticGuess(down), patience) ?? passageFrom(returnsByCyclicReduction(blocks, limit));
}

/** The sum of blocks[k] G^k, by Horner's rule. `keep` is shown each partial sum, from block k on. */
export function foldBack(
  blocks: readonly Matrix[],
  { left, right }: Factored,
  limit: WorkLimit,
  keep?: (sum: Matrix, k: number) => void,
): Matrix {
  let sum = blocks[blocks.length - 1];
  keep?.(sum, blocks.length - 1);
  for (let k = blocks.length - 2; k >= 0; k--) {
    sum = multiply(right ? multiply(sum, left, limit) : sum, right ?? left, limit, copy(blocks[k]));
    keep?.(sum, k);
  }
  return sum;
}

/**
 * From a stochastic start the speed depends on how fast the phases mix, and hardly on the load (Latouche 1993).
 * Gives up as soon as it looks like needing more than `patience` steps.
 */
function iterate(improve: (passage: Factored) => Factored, passage: Factored, patience: number): Factored | undefined {
  const changes: number[] = [];
  for (let step = 0; step < 2 * patience; step++) {
    const next = improve(passage);
    const { absolute, relative } = changeBetween(passage.left.data, next.left.data);
    if (relative <= SETTLED) return next;
    passage = next;
    changes.push(absolute);
    if (step < 2 * WINDOW || absolute < SETTLED) continue;
    const gainPerStep = Math.log(changes[step - WINDOW] / absolute) / WINDOW;
    if (gainPerStep * patience < -Math.log(NEGLIGIBLE) / 2) break;
  }
  return undefined;
}

function stochasticGuess({ left, right }: Factored): Factored {
  if (!right) return { left: identity(left.rows) };
  const even = zeros(left.rows, left.columns);
  even.data.fill(1 / left.columns);
  return { left: even, right };
}

/** Splits off a stochastic right factor when few phases lead down, or few are led to. */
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

function requireDownwardDrift(blocks: readonly Matrix[], limit: WorkLimit): void {
  const rise = new Float64Array(blocks[0].rows);
  for (let k = 2; k < blocks.length; k++) addScaled(rise, rowSums(blocks[k]), k - 1);
  const fall = rowSums(blocks[0]);
  const everyPhase = rise.map(() => 1);
  for (const { stationary } of closedClasses(sumOf(blocks), limit, everyPhase)) {
    if (!(dot(stationary, rise) < (1 - 1e-12) * dot(stationary, fall))) {
      throw new Unsolved("the chain does not drift down, so it has no steady state");
    }
  }
}
