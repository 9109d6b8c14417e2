/** What the exact methods for contention share: their errors, their `Solution`, and a law from unnormalised masses. */

import { type Pmf, scaled, total } from "../../numerics/pmf/index.js";
import { Unsolved } from "../../numerics/work-limit.js";
import { type PmfOptions, pmfLaw } from "../shared/laws.js";
import { type NamedResults, namedSolution } from "../shared/solution.js";
import type { Law, Solution } from "../solver.js";

/** A bound on all the mass that truncation drops or misplaces, with a wide margin. */
export const DROPPED = 1e-20;
export const RELATIVE_ERROR = 1e-11;
/** Names the computation when the work limit refuses it. */
export const TREES = "resolving the trees";

export interface ChannelResults extends NamedResults {
  /** Why the quantities that `laws` lacks are not solved. */
  readonly reason?: string;
}

export function contentionSolution(results: ChannelResults): Solution {
  const { laws = {}, reason } = results;
  const onlyMean = "of the number of requests present, only the mean is known exactly";
  return {
    ...namedSolution(1e7, results),
    whyNot: ({ name }) => (laws[name] ? undefined : name === "system" && laws.delay ? onlyMean : reason),
  };
}

export interface Support extends Pick<PmfOptions, "min" | "max"> {
  /** What the masses must add up to, where another route gives it. */
  readonly weight?: number;
  readonly dropped?: number;
}

/** The law that is proportional to `masses`. */
export function normalisedLaw(masses: Pmf, { min, max, weight, dropped = DROPPED }: Support): Law {
  const sum = total(masses);
  if (!(sum > 0)) throw new Unsolved("no such tree or request ever occurs");
  if (weight !== undefined) checkBalance(sum, weight);
  return pmfLaw(scaled(masses, 1 / sum), {
    min,
    max,
    relativeError: RELATIVE_ERROR,
    absoluteError: dropped / Math.min(1, sum),
  });
}

export function checkBalance(found: number, expected: number): void {
  if (!(Math.abs(found - expected) <= 1e-9 * expected))
    throw new Unsolved(`the computation accounts for ${found} requests or trees where there are ${expected}`);
}
