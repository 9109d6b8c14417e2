/** Truncation tolerances for the parts of a tree. A number of requests that seldom occurs needs little precision. */

import { lazy } from "../../../numerics/lazy.js";
import { BINOMIAL_COST, binomialWindow, NEGLIGIBLE_MASS, type Pmf, tails } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { TREES } from "../results.js";

/** The mass that may be dropped for `requests` in `miniSlots` (default 1) of one slot. At 1 the case is skipped. */
export type CutOffs = (requests: number, miniSlots?: number) => number;

const cutOffAt = (weight: number): number => Math.min(1, NEGLIGIBLE_MASS / Math.min(1, weight));

/** For roots that do not exceed `count` stochastically. */
export function cutOffsUpTo(count: Pmf): CutOffs {
  const above = tails(count);
  return (requests) => cutOffAt(requests === 0 ? 1 : (above[requests - 1] ?? 0));
}

/** For roots with exactly this law. Under a large one, most numbers of requests never occur. */
export function cutOffsUnder(count: Pmf, branches: number, limit: WorkLimit): CutOffs {
  const visits = lazy(() => visitsUnder(count, branches, limit));
  // A tagged request can meet 0 or 1 contenders at any depth.
  return (requests, miniSlots = 1) => cutOffAt(requests < 2 ? 1 : (visits()[miniSlots % branches || 1][requests] ?? 0));
}

/** Coarser tolerances, for a result that will be multiplied by `weight`. */
export function relaxed(cutOffs: CutOffs, weight: number): CutOffs {
  return (requests, miniSlots) => Math.min(1, cutOffs(requests, miniSlots) / Math.min(1, weight));
}

/** Entry [i][n]: about how often i mini-slots of one slot hold n requests. A full slot is a mini-slot of its parent. */
function visitsUnder(count: Pmf, branches: number, limit: WorkLimit): Float64Array[] {
  limit.hold(100 * branches * count.length, TREES);
  const visits = Array.from({ length: branches }, () => new Float64Array(count.length));
  visits[1].set(count);
  for (let requests = count.length - 1; requests >= 2; requests--)
    for (let miniSlots = branches; miniSlots >= 2; miniSlots--) {
      const weight = visits[miniSlots % branches || 1][requests];
      if (weight <= NEGLIGIBLE_MASS) continue;
      const { first, masses } = binomialWindow(requests, 1 / miniSlots, NEGLIGIBLE_MASS / (100 * weight));
      limit.spend((BINOMIAL_COST + 4) * masses.length + 500, TREES);
      for (let index = 0, k = first; index < masses.length; index++, k++) {
        visits[1][k] += weight * masses[index];
        visits[miniSlots - 1][requests - k] += weight * masses[index];
      }
    }
  return visits;
}
