/** What the jobs of splitting take and give: plain data. */
import type { Thresholds } from "./thresholds.js";

/** The result of the pilot run. It affects the variance of the estimate, but not its expectation. */
export interface SplittingPlan {
  readonly thresholds: Thresholds;
  /** The time that each customer in front adds to a long wait, in the kernel's own unit. */
  readonly timePerCustomer: number;
}

export interface SplitReplication {
  readonly seed: number;
  readonly stage: string;
  readonly index: number;
  /** The time that the main trajectory runs before it is first split. */
  readonly warmup: number;
  /** The effort to spend, in steps of the kernel. Saving and restoring a state count too. */
  readonly effort: number;
}

export interface SplitTallies {
  /** The time or the customers in the rare event, weighted, over all copies. */
  readonly hits: number;
  /** The total time, or the number of customers, of the main trajectory. */
  readonly exposure: number;
  /**
   * An excursion of the main trajectory from level 0 scores the hits of all its copies. These are the sum of the
   * squares of those scores, and the largest score.
   */
  readonly squares: number;
  readonly largest: number;
  readonly effort: number;
  readonly customers: number;
  /** Whether the run was abandoned in the middle of an excursion, so that `hits` is too low. */
  readonly cut: boolean;
}

export interface Pilot {
  readonly plan: SplittingPlan;
  /** The tallies of the last round, but with the effort and the customers of all rounds. */
  readonly tallies: SplitTallies;
  /** The effort for each effective excursion, or Infinity if the pilot never met the event. */
  readonly effortPerExcursion: number;
}

/** The effective sample size (Kish, 1965): how many excursions of equal score would be as informative. */
export function effectiveExcursions({ hits, squares }: Pick<SplitTallies, "hits" | "squares">): number {
  return squares > 0 ? hits ** 2 / squares : 0;
}
