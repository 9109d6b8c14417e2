/** Means and variances for Poisson arrivals where a long tree fills the next root: gated access, and free in a frame. */

import { lazy } from "../../../numerics/lazy.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { SpacedFrame } from "../../../scenario/model/model.js";
import type { MeanVariance } from "../../shared/mean-variance.js";
import type { NamedResults } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { checkBalance, RELATIVE_ERROR } from "../results.js";
import type { TreeShape } from "../tree/index.js";
import { treeLengths } from "./lengths.js";
import { type OverRoots, rootRules } from "./roots.js";
import { Splitting, type TreeMoments, treeMoments } from "./splitting.js";

export interface PoissonChannel extends SpacedFrame {
  /** Requests per slot. */
  readonly rate: number;
  /** The mean number that join each slot of a tree after its root. */
  readonly newcomers: number;
}

/** The rounding error in the slots per request of a large tree. */
const SLOPE_ERROR = 1e-12;

export function collocatedMoments(channel: PoissonChannel, tree: TreeShape, limit: WorkLimit): NamedResults {
  const { rate, length, newcomers } = channel;
  const perFrame = rate * length;
  const solved = lazy(() => {
    const splitting = new Splitting(tree.branches, newcomers, limit);
    const moments = treeMoments(splitting);
    const lengthAfter = treeLengths(splitting, moments.subtree, limit);
    const rules = rootRules({ least: perFrame, perSlot: perFrame - newcomers, lengthAfter }, limit);
    const [coarse, fine] = [rules.coarse, rules.fine].map((rule) => figuresOf(channel, moments, rule));
    // The chain rests on the laws of the trees and these counts on their means, which were found apart.
    const arrived = rate * fine.slotsPerRoot;
    checkBalance(fine.requests, arrived);
    // Both rules share that error, and the roots magnify it by about their mean size.
    const shared = 10 * (SLOPE_ERROR + Math.abs(fine.requests / arrived - 1)) * (fine.atGate.mean / perFrame);
    return { coarse, fine, relativeError: RELATIVE_ERROR + shared };
  });
  const figure = (read: (figures: Figures) => number) => (): Value => {
    const { coarse, fine, relativeError } = solved();
    return rounded(read(fine), relativeError, Math.abs(read(fine) - read(coarse)));
  };
  const names = [
    ...(["gateWait", "wait", "atGate", "treeLength"] as const),
    ...(tree.order === "depth-first" ? (["delay", "service"] as const) : []),
  ];
  const all = (which: keyof MeanVariance) =>
    Object.fromEntries(names.map((name) => [name, figure((of) => of[name][which])]));
  return {
    little: { gives: "counts", throughput: () => rounded(rate) },
    means: all("mean"),
    variances: all("variance"),
    scalars: { treeRate: figure((of) => of.treeRate), utilisation: figure((of) => of.utilisation) },
  };
}

type Figures = Record<"gateWait" | "wait" | "delay" | "service" | "atGate" | "treeLength", MeanVariance> &
  Record<"requests" | "slotsPerRoot" | "treeRate" | "utilisation", number>;

/** The mean and variance of `shift` + X, from the sums of X and of its square over `count` cases. */
function fromSums(sum: number, squares: number, count: number, shift = 0): MeanVariance {
  return { mean: shift + sum / count, variance: squares / count - (sum / count) ** 2 };
}

/** All sums are per root. A root of mean size x takes the arrivals of x / `rate` slots, and a node those of `distance`. */
function figuresOf(
  { rate, length, distance, newcomers }: PoissonChannel,
  { subtree, remaining, ofNewcomers }: TreeMoments,
  overRoots: OverRoots,
): Figures {
  const [nodes, nodesSquared] = subtree.map(overRoots);
  const overRequests = (ofGap: (gap: number) => number): number =>
    overRoots((x) => x * ofGap(x / rate)) + newcomers * nodes * ofGap(distance);
  const meanWait = (gap: number): number => (gap - 1) / 2;
  const requests = overRequests(() => 1);
  const waits = overRequests(meanWait);
  const waitsSquared = overRequests((gap) => ((gap - 1) * (2 * gap - 1)) / 6);
  const [retries, retriesSquared] = [0, 1].map((i) => overRoots((x) => x * remaining[i](x) + ofNewcomers[i](x)));
  const products = overRoots((x) => x * meanWait(x / rate) * remaining[0](x) + meanWait(distance) * ofNewcomers[0](x));
  const delaysSquared = waitsSquared + 2 * distance * products + distance ** 2 * retriesSquared;
  const trees = overRoots((x) => -Math.expm1(-x));
  const slotsPerRoot = length * (1 + nodes);
  const gateWait = fromSums(waits, waitsSquared, requests);
  const [senders, sendersSquared] = [overRoots((x) => x), overRoots((x) => x * (x + 1))];
  return {
    requests,
    slotsPerRoot,
    gateWait,
    wait: gateWait,
    delay: fromSums(waits + distance * retries, delaysSquared, requests, 1),
    service: fromSums(retries, retriesSquared, requests, 1),
    atGate: fromSums(senders, sendersSquared, 1),
    treeLength: fromSums(nodes, nodesSquared, trees, 1),
    treeRate: trees / slotsPerRoot,
    utilisation: (trees + nodes) / slotsPerRoot,
  };
}
