/** The roots and nodes that a channel with free access serves in the long run. */

import { lazyBy } from "../../../numerics/lazy.js";
import { solveLinear } from "../../../numerics/lu.js";
import { largest, transposed, vectorTimes } from "../../../numerics/matrix.js";
import { PmfSum, total, trim } from "../../../numerics/pmf/index.js";
import { OPERATION_LIMIT, OverWorkLimit, Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { type RootType, rootTypesOf } from "../root-chain.js";
import { type ChannelAccess, scheduleOf, spacingOf } from "../schedule.js";
import type { CountByPhase, PhasedTraffic } from "../traffic.js";
import { branchingOf, meanNodeSlots, mostSenders } from "./branching.js";
import type { FreeTree } from "./equations.js";
import { costOfLaws, LawExpansion, type MomentExpansion, mixOverSenders, momentsOf } from "./expansions.js";
import type { SeriesTable } from "./series.js";

/** The share of slots that may have more senders than the truncation keeps. */
const RARE = 1e-21;
/** The same for roots that follow long trees. The work grows with the fourth power of their size. */
const RARE_ROOTS = 1e-16;
/** The work is foreseen for at most this multiple of the present truncation. */
const FORESIGHT = 10;
/** It is foreseen only while the edge holds more than this share, since smaller shares are not reported in full. */
const FAR_FROM_DONE = 1e-12;

export interface SteadyState {
  readonly tree: FreeTree;
  readonly moments: MomentExpansion;
  readonly rootTypes: readonly RootType[];
  /** The senders of a root, by the phase in its slot. */
  readonly roots: CountByPhase;
  /** The nodes served per root, by their size and the phase in the tree's slot before. */
  readonly nodes: CountByPhase;
  /** All slots, data slots included. */
  readonly slotsPerRoot: number;
  /** The rounding error, magnified by the length of the trees. */
  readonly relativeError: number;
  /** A bound on the share of requests that truncation drops or misplaces. */
  readonly dropped: number;
}

export function steadyState(
  traffic: PhasedTraffic,
  branches: number,
  access: Extract<ChannelAccess, { mechanism: "gated" | "free" }>,
  limit: WorkLimit,
): SteadyState {
  const { length, distance } = spacingOf(access);
  const newcomers = traffic.over(distance);
  const plain = { branches, newcomers, most: mostSenders(newcomers, branches, RARE, limit) };
  const holding = (root: number): FreeTree => ({
    ...plain,
    most: Math.max(root, plain.most + Math.ceil(root / branches)),
  });
  const chain = { schedule: scheduleOf(access), start: traffic.phaseIn(0), edge: RARE_ROOTS };
  const plainMoments = momentsOf(plain, limit);

  const affordable = (levels: number): FreeTree => {
    const tree = holding(trim(traffic.marginal(chain.schedule.gap(0, levels - 1)), 1e-6).length);
    const cost = costOfLaws(tree, levels);
    if (cost <= limit.remaining) return tree;
    throw new (cost < OPERATION_LIMIT ? OverWorkLimit : Unsolved)(
      "in this frame long trees fill the next root, and their law needs more work than the solver's work limit",
    );
  };
  let earlier = { levels: 0, rarity: 1 };
  const subtreesBelow = (levels: number, rarity: number): SeriesTable => {
    // The share at the edge falls ever more slowly, so this underestimates the last truncation. It refuses early.
    const decay = Math.log(earlier.rarity / rarity) / (levels - earlier.levels);
    if (earlier.rarity < 1 && rarity > FAR_FROM_DONE && decay > 0)
      affordable(Math.min(FORESIGHT * levels, Math.ceil((0.7 * Math.log(rarity / RARE_ROOTS)) / decay)));
    earlier = { levels, rarity };
    return new LawExpansion(affordable(levels), limit).subtree(levels);
  };
  // Where the next gap does not depend on a tree's length, only the phase at its end matters.
  const lengths = (levels: number, rarity: number): ((gap: number) => CountByPhase[]) => {
    const terms = distance === length ? 1 : levels;
    const table = terms === 1 ? plainMoments.phases().subtree : subtreesBelow(levels, rarity);
    return lazyBy((gap: number) =>
      traffic.over(gap).map((senders) => senders.map((_, to) => mixOverSenders(table, senders, terms, to))),
    );
  };
  const rootTypes = rootTypesOf({ ...chain, lengths }, limit);
  const roots = newcomers.map((_, to) =>
    rootTypes
      .reduce((sum, { gap, phase, share }) => sum.addWeighted(traffic.over(gap)[phase][to], share), new PmfSum(limit))
      .trimmed(),
  );
  const tree = distance === length ? plain : holding(Math.max(...roots.map((count) => trim(count, RARE_ROOTS).length)));
  const moments = tree === plain ? plainMoments : momentsOf(tree, limit);
  const { nodes, longest } = nodesBelow(roots, tree, moments, limit);
  const slotsPerRoot = length * (1 + total(nodes.map(total)));
  const nonEmpty = total(roots.map((count) => total(count.subarray(1))));
  const dropped = (tree === plain ? 10 * RARE : 10 * RARE_ROOTS * tree.most) / nonEmpty;
  const relativeError = 1e-13 * (10 + longest) + dropped * tree.most ** 2;
  return { tree, moments, rootTypes, roots, nodes, slotsPerRoot, relativeError, dropped };
}

/** The mean numbers of nodes that descend from a root, and the largest mean length of a subtree. */
function nodesBelow(
  roots: CountByPhase,
  tree: FreeTree,
  moments: MomentExpansion,
  limit: WorkLimit,
): { nodes: CountByPhase; longest: number } {
  const phases = roots.length;
  const branching = branchingOf(tree, limit, moments.phases().siblings);
  const subtrees = meanNodeSlots(branching, limit);
  if (!subtrees) throw new Unsolved("trees have no finite mean length");
  const senders = new Float64Array(subtrees.length);
  for (const [phase, count] of roots.entries())
    for (const [n, mass] of count.entries()) senders[Math.min(n, tree.most) * phases + phase] += mass;
  const children = { rows: senders.length, columns: 1, data: vectorTimes(senders, branching.offspring) };
  const { data } = solveLinear(transposed(branching.identityLessMean), children, limit);
  const nodes = roots.map((_, phase) =>
    data.filter((_, type) => type % phases === phase).map((mean) => Math.max(0, mean)),
  );
  return { nodes, longest: largest(subtrees) };
}
