import { pow } from "../numerics/complex.js";
import { lazyBy } from "../numerics/lazy.js";
import { convolvePower, tails, trim } from "../numerics/pmf/index.js";
import { OPERATION_LIMIT, Unsolved, WorkLimit } from "../numerics/work-limit.js";
import type { Distribution } from "./distribution.js";
import { type MomentFunction, ofSum } from "./moments.js";
import type { DistributionSpec } from "./spec.js";

const UNDERFLOW = 1e-305;

/** The total of `terms` draws as a distribution of a standard family, if it is one. The shift is left out. */
export function closedSum(term: DistributionSpec, terms: number): DistributionSpec | undefined {
  switch (term.dist) {
    case "constant":
      return { dist: "constant", value: term.value * terms };
    case "binomial":
      return { dist: "binomial", trials: term.trials * terms, p: term.p };
    case "poisson":
      return { dist: "poisson", mean: term.mean * terms };
    case "geometric":
      return { dist: "negative-binomial", mean: term.mean * terms, variance: term.mean * (1 + term.mean) * terms };
    case "negative-binomial":
      return { dist: "negative-binomial", mean: term.mean * terms, variance: term.variance * terms };
    case "exponential":
      return { dist: "gamma", shape: terms, mean: term.mean * terms };
    case "gamma":
      return { dist: "gamma", shape: term.shape * terms, mean: term.mean * terms };
    default:
      return undefined;
  }
}

/** The total of one or more independent draws. Its masses and tails are known only if the terms are integer-valued. */
export function sum(term: Distribution, terms: number): Distribution {
  const convolved = (cutOff: number, limit = new WorkLimit(OPERATION_LIMIT / 10)): Float64Array => {
    if (!term.integerValued)
      throw new Unsolved("the distribution of a sum of these real-valued times has no closed form");
    return convolvePower(term.pmf(cutOff / (2 * terms), limit), terms, limit, cutOff / 2);
  };
  let masses: Float64Array | undefined;
  let above: Float64Array | undefined;
  const allMasses = (): Float64Array => (masses ??= convolved(UNDERFLOW));
  return {
    mean: term.mean * terms,
    variance: term.variance * terms,
    min: term.min * terms,
    max: term.max * terms,
    integerValued: term.integerValued,
    decay: term.decay,
    tailIndex: term.tailIndex,
    // A sum is small if all its terms are, unless the others can be 0.
    indexAtZero: term.indexAtZero < Infinity && term.mass(0) > 0 ? term.indexAtZero : term.indexAtZero * terms,
    moment: momentsOfCopies(term.moment, terms),
    mass: (x) => (x < term.min * terms ? 0 : (allMasses()[x] ?? 0)),
    tail(x) {
      if (x < term.min * terms) return 1;
      above ??= tails(allMasses());
      return above[Math.floor(x)] ?? 0;
    },
    // The margin keeps the last entries accurate too.
    pmf: (cutOff, limit) => trim(convolved(cutOff * 1e-16, limit), cutOff),
    transform: (s) => pow(term.transform(s), terms),
    phaseType: () => undefined,
    sampler(random) {
      const fill = term.sampler(random);
      let draws = new Float64Array(0);
      return (block) => {
        if (draws.length !== block.length) draws = new Float64Array(block.length);
        fill(block);
        for (let n = 1; n < terms; n++) {
          fill(draws);
          for (let i = 0; i < block.length; i++) block[i] += draws[i];
        }
      };
    },
  };
}

function momentsOfCopies(one: MomentFunction, copies: number): MomentFunction {
  if (copies === 1) return one;
  const half = momentsOfCopies(one, Math.floor(copies / 2));
  const even = ofSum(half, half);
  return lazyBy(copies % 2 === 0 ? even : ofSum(even, one));
}
