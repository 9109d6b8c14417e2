/** A law with a heavy tail, whose masses are computed only as far as they are asked for. */

import { lazy } from "../../../numerics/lazy.js";
import { type Pmf, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { pmfLaw } from "../../shared/laws.js";
import { ONE, ZERO } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";

/** What is left of a law is 1 less the masses so far, and so is no more accurate than their sum. */
const ROUNDING = 1e-14;
/** Smaller tails are worth summing from their own terms, at up to `DEEP_WORK`. */
const DEEP = 1e-6;
const DEEP_WORK = 3e9;
/** A tail's own terms have died out when the last quarter of them holds this share. */
const DIED_OUT = 1e-10;
/** The work spent on a law that nobody has asked a far value of, as for a table. */
const UNASKED_WORK = 1e8;
/** What is left of a law bounds all further tails; it is worth stating once it is this small. */
const USEFUL_BOUND = 1e-4;
const FIRST_TERMS = 16;

export interface Expansion {
  /** From so many terms of the series. They are complete up to the value `terms` × `stride`. */
  masses(terms: number): Pmf;
  readonly stride: number;
  cost(terms: number): number;
  readonly mean: () => Value;
  readonly variance: () => Value;
  /** Of the weights with which the series are mixed, and the mass that these lack. */
  readonly relativeError: number;
  readonly dropped: number;
}

/** The values are 1 or more. */
export function growingLaw(expansion: Expansion, limit: WorkLimit): Law {
  const known = new KnownPart(expansion);
  const moments = { mean: lazy(expansion.mean), variance: lazy(expansion.variance) };
  const within = (budget: () => number): Law => {
    const upTo = (x: number): Law => {
      if (!known.reach(x, budget())) throw tooFar(x);
      return known.law;
    };
    return {
      ...moments,
      tail: (x) => (x < 1 ? ONE : known.tail(x, budget)),
      cdf: (x) => (x < 1 ? ZERO : known.reach(x, budget()) ? known.law.cdf(x) : complement(known.tail(x, budget))),
      mass: (x) => (x < 1 ? ZERO : upTo(x).mass(x)),
    };
  };
  return { ...within(() => limit.remaining), unrefined: () => within(() => 0) };
}

class KnownPart {
  law = pmfLaw([0]);
  private terms = 0;
  private rest = 1;

  constructor(private readonly expansion: Expansion) {}

  /** Whether the masses now go as far as x. A value out of reach is worth a little work, to bound its tail. */
  reach(x: number, budget: number): boolean {
    const { stride, cost } = this.expansion;
    const needed = Math.ceil(x / stride);
    const affordable = cost(Math.max(needed, Math.ceil(1.1 * this.terms))) - cost(this.terms) <= budget;
    while (this.terms < needed) {
      const next = Math.max(FIRST_TERMS, Math.min(Math.max(needed, Math.ceil(1.1 * this.terms)), 2 * this.terms));
      if (!affordable && this.terms > 0 && cost(next) > UNASKED_WORK) return false;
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
      if (this.rest <= ROUNDING && lastQuarter <= Math.max(DIED_OUT * tail.value, dropped / 100))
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

function complement({ value, error }: Value): Value {
  return { value: 1 - value, error };
}

function tooFar(x: number): Unsolved {
  return new Unsolved(`its heavy tail is too costly to follow as far as ${x}`);
}
