/** The law of the total over independent stations and replicas. */
import { lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { poissonLaw } from "../../event/shared/real-laws.js";
import { refinedLaw } from "../../shared/accuracy.js";
import { type Moments, pmfLaw } from "../../shared/laws.js";
import { firstWhere } from "../../shared/reading.js";
import { weightedSum } from "../../shared/values.js";
import type { Law } from "../../solver.js";
import { CountSums, type Factor, FLOOR } from "./factors.js";

/** The masses that a sum of counts may drop at each step, from coarse to fine. */
const FLOORS = [1e-30, FLOOR];

/** The count at each of so many independent replicas. */
export interface Term {
  readonly replicas: number;
  readonly law: Law;
  /** Whether it is a Poisson law. */
  readonly isPoisson?: boolean;
  /** From this value on, each mass is `ratio` times the one before. */
  readonly geometric?: { readonly from: number; readonly ratio: number };
}

/** The law of the sum of independent counts. */
export function sumOfTerms(given: readonly Term[], limit: WorkLimit): Law {
  const poisson = total(given.map(({ isPoisson, replicas, law }) => (isPoisson ? replicas * law.mean().value : 0)));
  const terms = given.filter(({ isPoisson }) => !isPoisson);
  if (poisson > 0 || terms.length === 0) terms.push({ replicas: 1, law: poissonLaw(poisson) });
  if (terms.length === 1 && terms[0].replicas === 1) return terms[0].law;
  const moment = (which: "mean" | "variance") =>
    lazy(() => weightedSum(terms.map(({ replicas, law }) => [replicas, law[which]()])));
  const moments = { mean: moment("mean"), variance: moment("variance") };
  const count = total(terms.map(({ replicas }) => replicas));
  return withMoments(moments, (floor) => {
    const sums = new CountSums(limit, floor);
    const listed = terms.map((term) => factorOf(term, floor, limit));
    const error = (which: "relative" | "absolute"): number =>
      total(listed.map((one, i) => terms[i].replicas * one[which]));
    const factors = listed.flatMap(({ factor }, i) => sums.copies(factor, terms[i].replicas));
    // The long factors come first, while the sum is still short.
    const { first, masses } = sums.add(factors.sort((a, b) => b.masses.length - a.masses.length));
    limit.hold(4 * (first + masses.length), "the law of a sum of counts");
    const relativeError = error("relative") + 4 * Number.EPSILON * (first + masses.length);
    const absoluteError = error("absolute") + 10 * count * floor;
    return pmfLaw(sums.listed({ first, masses }), { ...moments, relativeError, absoluteError });
  });
}

/** A law that is built only when more than its moments is asked, and again at a finer floor for a tiny probability. */
export function withMoments(moments: Required<Moments>, build: (floor: number) => Law): Law {
  const law = refinedLaw(FLOORS, build);
  return { ...law, ...moments, unrefined: () => ({ ...(law.unrefined?.() as Law), ...moments }) };
}

/** The masses of a term, with bounds on their errors. */
function factorOf(
  { law, geometric }: Term,
  floor: number,
  limit: WorkLimit,
): { factor: Factor; relative: number; absolute: number } {
  const scale = Math.max(1, law.mean().value);
  const first = geometric ? 0 : firstWhere((n) => law.cdf(n).value > floor, true, scale);
  const last = geometric?.from ?? firstWhere((n) => law.tail(n).value <= floor, true, scale);
  limit.spend(200 * (last - first + 1), "listing the law of a count");
  const masses = new Float64Array(last - first + 1);
  let [relative, absolute] = [0, geometric ? 0 : law.tail(last).error];
  for (let n = first; n <= last; n++) {
    const { value, error } = law.mass(n);
    masses[n - first] = value;
    if (error < 1e-8 * value) relative = Math.max(relative, error / value);
    else absolute += error;
  }
  return { factor: { first, masses, ratio: geometric?.ratio ?? 0 }, relative, absolute };
}
