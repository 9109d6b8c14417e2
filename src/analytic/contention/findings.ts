/** What a method finds, by the names of the measures, and how a weighted array becomes a law. */

import { lazyBy } from "../../numerics/lazy.js";
import { type Pmf, scaled, total } from "../../numerics/pmf/index.js";
import { Unsolved } from "../../numerics/work-limit.js";
import { pmfLaw } from "../shared/laws.js";
import type { Law, Solution, Value } from "../solver.js";

/** A bound on all the mass that truncation drops or misplaces, with a wide margin. */
export const DROPPED = 1e-20;
export const RELATIVE_ERROR = 1e-11;

export interface Findings {
  readonly laws: Readonly<Record<string, (() => Law) | undefined>>;
  readonly scalars?: Readonly<Record<string, (() => Value) | undefined>>;
  /** Requests per slot, which turns the mean delay into the mean number present (Little's law). */
  readonly rate?: number;
  /** For the quantities that are missing from `laws`. */
  readonly reason?: string;
}

export function solutionOf({ laws, scalars, rate, reason }: Findings): Solution {
  const law = lazyBy((name: string) => laws[name]?.());
  return {
    cost: 1e7,
    law: ({ name }) => law(name),
    scalar: ({ name }) => scalars?.[name]?.(),
    moment({ name }, which) {
      const delay = name === "system" && which === "mean" ? law("delay")?.mean() : undefined;
      return delay && rate !== undefined ? { value: rate * delay.value, error: rate * delay.error } : undefined;
    },
    whyNot({ name }) {
      if (laws[name]) return undefined;
      return name === "system" && laws.delay
        ? "of the number of requests present, only the mean is known exactly"
        : reason;
    },
  };
}

export interface Support {
  readonly min?: number;
  readonly max?: number;
  /** What the masses must add up to, where another route gives it. */
  readonly weight?: number;
  readonly dropped?: number;
}

/** The law that `masses` are a multiple of. */
export function normalised(masses: Pmf, { min, max, weight, dropped = DROPPED }: Support = {}): Law {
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
