/** The capacity (maximum stable throughput): the Poisson rate per slot at which a channel turns unstable. */

import { distribution } from "../../distributions/index.js";
import { NEGLIGIBLE_MASS, total } from "../../numerics/pmf/index.js";
import { rootAbove } from "../../numerics/roots.js";
import { WorkLimit } from "../../numerics/work-limit.js";
import { branchingOf, meanNodeSlots, mostSenders, slopeOfFreeTrees } from "./free/branching.js";
import type { FreeTree } from "./free/equations.js";
import { meanSlotsOfPoisson } from "./mean-length.js";
import { type ChannelAccess, saturationOf, spacingOf } from "./schedule.js";

const FIRST_STEP = 0.5;
/** The capacity has a work limit of its own, so that a costly law that was asked for earlier cannot use it up. */
const OPERATIONS = 3e9;

/** False where a long tree makes the next root large, because the slots per request of large trees have no limit. */
export function hasExactCapacity(access: ChannelAccess): boolean {
  if (access.mechanism === "static" || access.mechanism === "dynamic") return true;
  const { length, distance } = spacingOf(access);
  return access.mechanism === "free" && distance === length;
}

/** Without `hasExactCapacity`, the oscillating slots per request of large trees are replaced by their mean. */
export function capacityOf(access: ChannelAccess, branches: number): number {
  if (access.mechanism === "static" || access.mechanism === "dynamic") {
    const { gaps, resolutionSlots } = saturationOf(access);
    const distinct = [...new Set(gaps)].map((gap) => ({ gap, times: gaps.filter((other) => other === gap).length }));
    const needed = (rate: number): number =>
      total(distinct.map(({ gap, times }) => times * meanSlotsOfPoisson(rate * gap, branches)));
    return rootAbove((rate) => needed(rate) - resolutionSlots, 0, FIRST_STEP);
  }
  const { length, distance } = spacingOf(access);
  if (access.mechanism === "gated") return Math.log(branches) / length;
  const limit = new WorkLimit(OPERATIONS);
  const isStable = (newcomers: number): boolean => {
    const tree = poissonTree(newcomers, branches, limit);
    if (distance === length) return meanNodeSlots(branchingOf(tree, limit), limit) !== undefined;
    return newcomers * (length / distance - 1) * (slopeOfFreeTrees(tree, limit)?.mean ?? Infinity) < 1;
  };
  const newcomers = rootAbove((mean) => (mean === 0 || isStable(mean) ? -1 : 1), 0, FIRST_STEP);
  return newcomers / distance;
}

function poissonTree(mean: number, branches: number, limit: WorkLimit): FreeTree {
  const newcomers = [[distribution({ dist: "poisson", mean }).pmf(NEGLIGIBLE_MASS, limit)]];
  return { branches, newcomers, most: mostSenders(newcomers, branches, 1e-18, limit) };
}
