/** A law with a heavy tail, whose masses are computed only as far as they are asked for. */

import { lazy } from "../../../numerics/lazy.js";
import { type Pmf, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { type Moments, pmfLaw, tailLaw } from "../../shared/laws.js";
import { difference, EXACT_ONE } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";

/** The absolute error of the remaining mass, which is computed as 1 less the masses so far. */
const ROUNDING = 1e-14;
/** Smaller tails are summed from their own terms, if that takes at most `DEEP_WORK` operations. */
const DEEP = 1e-6;
const DEEP_WORK = 3e9;
/** That sum has converged when the last quarter of the terms holds at most this share of it. */
const CONVERGED = 1e-10;
/** The operations that may be spent without a budget, as for a table, or to bound a tail that is out of reach. */
const FREE_WORK = 1e8;
/** The remaining mass bounds all further tails. That bound is reported only if it is below this. */
const USEFUL_BOUND = 1e-4;
const FIRST_TERMS = 16;

export interface LawSeries extends Required<Moments> {
  /** The masses from `terms` terms of the series. They are complete up to the value `terms` × `stride`. */
  masses(terms: number): Pmf;
  readonly stride: number;
  cost(terms: number): number;
  /** The error of the weights with which the series are mixed, and the mass that these weights lack. */
  readonly relativeError: number;
  readonly dropped: number;
}

/** The law of a quantity that is 1 or more. */
export function incrementalLaw(expansion: LawSeries, limit: WorkLimit): Law {
  const known = new KnownPart(expansion);
  const moments = { mean: lazy(expansion.mean), variance: lazy(expansion.variance) };
  const within = (budget: () => number): Law =>
    tailLaw({
      ...moments,
      min: 1,
      tail: (x) => known.tail(x, budget),
      cdf: (x) => (known.reach(x, budget()) ? known.law.cdf(x) : difference(EXACT_ONE, known.tail(x, budget))),
      mass(x) {
        if (!known.reach(x, budget())) throw tooFar(x);
        return known.law.mass(x);
      },
    });
  return { ...within(() => limit.remaining), unrefined: () => within(() => 0) };
}

class KnownPart {
  law = pmfLaw([0]);
  private terms = 0;
  private rest = 1;

  constructor(private readonly expansion: LawSeries) {}

  /** Extends the masses to x, and says whether it could. If not, it still does a little work, to bound the tail. */
  reach(x: number, budget: number): boolean {
    const { stride, cost } = this.expansion;
    const needed = Math.ceil(x / stride);
    const affordable = cost(Math.max(needed, Math.ceil(1.1 * this.terms))) - cost(this.terms) <= budget;
    while (this.terms < needed) {
      const next = Math.max(FIRST_TERMS, Math.min(Math.max(needed, Math.ceil(1.1 * this.terms)), 2 * this.terms));
      if (!affordable && this.terms > 0 && cost(next) > FREE_WORK) return false;
      this.grow(next);
    }
    return true;
  }

  tail(x: number, budget: () => number): Value {
    const { relativeError, dropped } = this.expansion;
    if (!this.reach(x, budget())) {
      const bound =
        this.law.tail(this.terms * this.expansion.stride).value + Math.max(0, this.rest) + ROUNDING + dropped;
      if (bound > USEFUL_BOUND) throw tooFar(x);
      return { value: bound / 2, error: bound / 2 };
    }
    const value = Math.max(0, this.law.tail(x).value + this.rest);
    const summed = value < DEEP ? this.fromOwnTerms(x, Math.min(DEEP_WORK, budget())) : undefined;
    return summed ?? { value, error: ROUNDING + dropped + relativeError * value };
  }

  private fromOwnTerms(x: number, budget: number): Value | undefined {
    const { stride, cost, dropped } = this.expansion;
    for (;;) {
      const tail = this.law.tail(x);
      const lastQuarter = this.law.tail(0.75 * this.terms * stride).value;
      if (this.rest <= ROUNDING && lastQuarter <= Math.max(CONVERGED * tail.value, dropped / 100))
        return { value: tail.value, error: tail.error + 100 * lastQuarter };
      const next = Math.ceil(1.25 * this.terms);
      if (cost(next) > budget) return undefined;
      this.grow(next);
    }
  }

  private grow(terms: number): void {
    const { masses, relativeError, dropped } = this.expansion;
    const found = masses(terms);
    this.terms = terms;
    this.law = pmfLaw(found, { relativeError, absoluteError: dropped });
    this.rest = 1 - total(found);
  }
}

function tooFar(x: number): Unsolved {
  return new Unsolved(`its heavy tail is too costly to follow as far as ${x}`);
}
