import { binomial } from "./binomial.js";
import { aboveMinimum, minimumOf } from "./continuous/index.js";
import type { Distribution } from "./distribution.js";
import { constant, finiteDistribution } from "./finite.js";
import { geometric } from "./geometric.js";
import { integers } from "./integers.js";
import { mixture } from "./mixture.js";
import { negativeBinomial } from "./negative-binomial.js";
import { poisson } from "./poisson.js";
import { type PositivePart, positivePartOfLaw } from "./positive-part.js";
import { shifted } from "./shifted.js";
import type { DistributionSpec } from "./spec.js";
import { closedSum, sum } from "./sum.js";

export type { Distribution, PhaseType, Random, Sampler } from "./distribution.js";
export type { DistributionSpec, PositivePart };

type PmfSpec = Extract<DistributionSpec, { dist: "pmf" }>;

const LONG = 1e4;
const LONG_LAWS_KEPT = 8;
const longLaws: [PmfSpec, Distribution][] = [];
/** A model with many classes or stations asks for the same laws over and over, and some hold tables. */
const known = new WeakMap<DistributionSpec, Distribution>();

/** The law that a checked spec describes. It is cheap to ask for: tables are built when first needed. */
export function distribution(spec: DistributionSpec): Distribution {
  let law = known.get(spec);
  if (law) return law;
  law = spec.dist === "pmf" && spec.values.length > LONG ? longLaw(spec) : lawOf(spec);
  if (spec.dist !== "constant") known.set(spec, law);
  return law;
}

/** A thread gets a new copy of the model with each job, so the laws of long lists are found again by their contents. */
function longLaw(spec: PmfSpec): Distribution {
  const isSame = (a: PmfSpec["values"], b: PmfSpec["values"]): boolean =>
    a.length === b.length && a.every((x, n) => x === b[n]);
  const found = longLaws.find(
    ([other]) =>
      other.shift === spec.shift &&
      isSame(other.values, spec.values) &&
      isSame(other.probabilities, spec.probabilities),
  );
  if (found) return found[1];
  if (longLaws.unshift([spec, lawOf(spec)]) > LONG_LAWS_KEPT) longLaws.pop();
  return longLaws[0][1];
}

function lawOf(spec: DistributionSpec): Distribution {
  const shift = spec.shift ?? 0;
  switch (spec.dist) {
    case "constant":
      return constant(spec.value + shift);
    case "pmf":
      return finiteDistribution(
        shift === 0 ? spec.values : Float64Array.from(spec.values).map((value) => value + shift),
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
    case "mixture":
      return shifted(mixture(spec.of.map(distribution), spec.weights), shift);
    case "sum":
      return shifted(sumOf(spec.of, spec.terms), shift);
    default: {
      const [law, min] = [aboveMinimum(spec), minimumOf(spec) + shift];
      if (law.mean === 0 || law.variance === 0) return constant(min + law.mean);
      return shifted(law, min, "max" in spec && spec.max !== undefined ? spec.max + shift : Infinity);
    }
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
