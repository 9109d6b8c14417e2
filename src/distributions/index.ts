import { binomial } from "./binomial.js";
import type { Distribution } from "./distribution.js";
import { constant, finiteDistribution } from "./finite.js";
import { exponential, gamma } from "./gamma.js";
import { geometric } from "./geometric.js";
import { integers } from "./integers.js";
import { lognormal } from "./lognormal.js";
import { mixture } from "./mixture.js";
import { negativeBinomial } from "./negative-binomial.js";
import { poisson } from "./poisson.js";
import { type PositivePart, positivePartOfLaw } from "./positive-part.js";
import { shifted } from "./shifted.js";
import type { DistributionSpec } from "./spec.js";
import { closedSum, sum } from "./sum.js";
import { uniform } from "./uniform.js";

export type { Distribution, PhaseType, Random, Sampler } from "./distribution.js";
export type { DistributionSpec, PositivePart };

/** The law that a checked spec describes. It is cheap to make: tables are built when first needed. */
export function distribution(spec: DistributionSpec): Distribution {
  const shift = spec.shift ?? 0;
  switch (spec.dist) {
    case "constant":
      return constant(spec.value + shift);
    case "pmf":
      return finiteDistribution(
        spec.values.map((value) => value + shift),
        spec.probabilities,
      );
    case "integers":
      return shifted(integers(spec.min, spec.max), shift);
    case "binomial":
      return shifted(binomial(spec.trials, spec.p), shift);
    case "poisson":
      return shifted(poisson(spec.mean), shift);
    case "geometric":
      return shifted(geometric(spec.mean), shift);
    case "negative-binomial":
      return shifted(negativeBinomial(spec.mean, spec.variance), shift);
    case "exponential":
      return shifted(exponential(spec.mean), shift);
    case "gamma":
      return shifted(gamma(spec.shape, spec.mean), shift);
    case "lognormal":
      return shifted(lognormal(spec.mean, spec.cv), shift);
    case "uniform":
      return uniform(spec.min + shift, spec.max + shift);
    case "mixture":
      return shifted(mixture(spec.of.map(distribution), spec.weights), shift);
    case "sum":
      return shifted(sumOf(spec.of, spec.terms), shift);
  }
}

/** Splits a count per slot into P(X > 0) and X given X > 0, so that a simulation can skip the empty slots. */
export function positivePart(spec: DistributionSpec): PositivePart {
  return positivePartOfLaw(distribution(spec));
}

function sumOf(term: DistributionSpec, terms: number): Distribution {
  if (terms === 0) return constant(0);
  if (terms === 1) return distribution(term);
  const closed = closedSum(term, terms);
  return closed ? distribution({ ...closed, shift: (term.shift ?? 0) * terms }) : sum(distribution(term), terms);
}
