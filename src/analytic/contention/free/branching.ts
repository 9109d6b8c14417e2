/** Under free access the nodes of a tree are a multi-type branching process, whose types are a size and a phase. */

import { attempt } from "../../../numerics/lazy.js";
import { solveLinear } from "../../../numerics/lu.js";
import { addScaled, identity, type Matrix, multiply, row, timesVector, zeros } from "../../../numerics/matrix.js";
import {
  AT_ZERO,
  binomialWindow,
  compound,
  convolveAbove,
  type Pmf,
  pmfMoment,
  tails,
  trim,
} from "../../../numerics/pmf/index.js";
import { onesColumn } from "../../../numerics/structured/matrix-series.js";
import { WorkLimit } from "../../../numerics/work-limit.js";
import type { Slope } from "../mean-length.js";
import { TREES } from "../results.js";
import { type CountMatrix, sumOverPhases } from "../traffic.js";
import type { FreeTree } from "./equations.js";
import { type SeriesTable, SMALLEST } from "./series.js";

/** Type (n, phase) has the number n × phases + phase. */
export interface Branching {
  /** From the senders of a slot to the mean numbers of nodes that they leave. */
  readonly offspring: Matrix;
  /** I - M, where M is the mean offspring matrix of the nodes. */
  readonly identityLessMean: Matrix;
}

/** A bound on the senders of all but `cutOff` of the slots. Along a path, senders are thinned and newcomers join. */
export function mostSenders(newcomers: CountMatrix, branches: number, cutOff: number, limit: WorkLimit): number {
  const count = trim(dominatingCount(newcomers, limit), cutOff / 100);
  let senders = AT_ZERO;
  for (let share = 1; share > 0.01; share /= branches) {
    const thinned = compound(count, Float64Array.of(1 - share, share), limit, cutOff / 1e4);
    senders = convolveAbove(senders, thinned, limit);
  }
  return trim(senders, cutOff).length + 4;
}

/** The least count that is stochastically larger than that from any phase. */
export function dominatingCount(newcomers: CountMatrix, limit: WorkLimit): Pmf {
  const beyond = newcomers.map((counts) => tails(sumOverPhases(counts, limit)));
  const longest = beyond.reduce((length, tail) => Math.max(length, tail.length), 0);
  const above = Float64Array.from({ length: longest }, (_, n) => Math.max(...beyond.map((tail) => tail[n] ?? 0)));
  return above.map((tail, n) => Math.max(0, (above[n - 1] ?? 1) - tail));
}

/** `siblings`, at z = 1, says how the phase moves before a node has its turn. A single phase needs none. */
export function branchingOf(
  { branches, newcomers, most }: FreeTree,
  limit: WorkLimit,
  siblings?: SeriesTable,
): Branching {
  const phases = newcomers.length;
  const types = (most + 1) * phases;
  limit.hold(6 * types ** 2, TREES);
  // `joining` leads from a node to the senders of its slot, newcomers included.
  const [joining, offspring] = [zeros(types), zeros(types)];
  for (let n = 2; n <= most; n++) {
    const { first, masses: weights } = binomialWindow(n, 1 / branches, SMALLEST);
    for (let from = 0; from < phases; from++) {
      const [joins, leaves] = [row(joining, n * phases + from), row(offspring, n * phases + from)];
      for (let to = 0; to < phases; to++) {
        const count = newcomers[from][to];
        for (let added = 0; added < count.length; added++)
          joins[Math.min(most, n + added) * phases + to] += count[added];
        for (let k = Math.max(2, first); k < first + weights.length; k++)
          leaves[k * phases + to] = branches * weights[k - first] * (siblings?.of(n - k, from, to).at(0) ?? 1);
      }
    }
  }
  const identityLessMean = identity(types);
  addScaled(identityLessMean.data, multiply(joining, offspring, limit).data, -1);
  return { offspring, identityLessMean };
}

/** The mean slots that a node of each type takes. They are all positive if and only if M has a spectral radius below 1. */
export function meanNodeSlots({ identityLessMean }: Branching, limit: WorkLimit): Float64Array | undefined {
  limit.spend(identityLessMean.rows ** 3 / 3, TREES);
  const ones = onesColumn(identityLessMean.rows);
  const data = attempt(() => solveLinear(identityLessMean, ones, new WorkLimit(Infinity)))?.data;
  return data?.every((slots) => slots > 0 && slots < Infinity) ? data : undefined;
}

/** The oscillation of the slope is sampled from this many requests above the largest size in the linear system. */
const LARGE = 80;

/** Slots per request of a large root, under independent arrivals. Undefined if trees have no finite mean. */
export function slopeOfFreeTrees(tree: FreeTree, limit: WorkLimit): Slope | undefined {
  const { branches, most } = tree;
  const [[count]] = tree.newcomers;
  const branching = branchingOf(tree, limit);
  const nodes = meanNodeSlots(branching, limit);
  if (!nodes) return undefined;
  const after = Array.from(timesVector(branching.offspring, nodes));
  const node = (k: number): number =>
    k < 2 ? 0 : count.reduce((slots, mass, added) => slots + mass * after[Math.min(after.length - 1, k + added)], 1);
  const from = most + LARGE;
  const offset = branches / (branches - 1);
  const balance = offset * pmfMoment(count);
  const slope = { least: Infinity, mean: 0, most: 0 };
  const slotsOf: number[] = [];
  let span = 0;
  limit.spend(branches * from * (50 * Math.sqrt(from) + 10 * count.length), TREES);
  for (let n = most + 1; n - balance < branches * (from - balance); n++) {
    const { first, masses: weights } = binomialWindow(n, 1 / branches, 1e-18);
    // Nodes that newcomers can bring to size n were known only roughly so far, and are computed again.
    const final = Math.max(0, Math.min(slotsOf.length, n - count.length - 1));
    for (let k = final; k < first + weights.length; k++) slotsOf[k] = node(k);
    after[n] = branches * weights.reduce((slots, weight, index) => slots + weight * slotsOf[first + index], 0);
    if (n < from) continue;
    // Apart from the oscillation, a root of n takes slope × (n - balance) - offset further slots.
    const perRequest = (after[n] + offset) / (n - balance);
    slope.least = Math.min(slope.least, perRequest);
    slope.most = Math.max(slope.most, perRequest);
    slope.mean += perRequest / (n - balance);
    span += 1 / (n - balance);
  }
  return { ...slope, mean: slope.mean / span };
}
