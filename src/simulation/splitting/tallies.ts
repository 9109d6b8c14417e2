/** What the jobs of splitting take and give: plain data. */
import type { Thresholds } from "./thresholds.js";

/** What the pilot found out. It decides how fast the estimate settles, but not on what. */
export interface SplittingPlan {
  readonly thresholds: Thresholds;
  /** The time that each customer in front adds to a long wait, in the kernel's own unit. */
  readonly timePerCustomer: number;
}

export interface SplitReplication {
  readonly seed: number;
  readonly stage: string;
  readonly index: number;
  /** The time that the main path runs before it is split. */
  readonly warmup: number;
  /** What it may spend, in steps of the kernel. Saving and restoring a state count too. */
  readonly effort: number;
}

export interface SplitTallies {
  /** The time or the customers in the rare event, weighted, over all copies. */
  readonly hits: number;
  /** The time or the customers of the main path. */
  readonly exposure: number;
  /** An excursion of the main path from level 0 scores the hits of all its copies. Of those scores: */
  readonly squares: number;
  readonly largest: number;
  readonly effort: number;
  readonly customers: number;
  /** Whether it was given up in mid-course, so that `hits` is too low. */
  readonly cut: boolean;
}

export interface Pilot {
  readonly plan: SplittingPlan;
  /** Of its last round, but with the effort and the customers of all. */
  readonly tallies: SplitTallies;
  /** The effort for each effective excursion: Infinity if it never met the event. */
  readonly effortPerExcursion: number;
}

/** How many excursions of equal score would be as informative (Kish, 1965). */
export function effectiveExcursions({ hits, squares }: Pick<SplitTallies, "hits" | "squares">): number {
  return squares > 0 ? hits ** 2 / squares : 0;
}
