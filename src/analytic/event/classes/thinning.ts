/** Binomial thinning: the part of a count that is left if each unit is kept, independently, with the same probability. */
import { lazyBy } from "../../../numerics/lazy.js";
import { binomialMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { refinedLaw } from "../../shared/accuracy.js";
import { constantLaw, tailLaw } from "../../shared/laws.js";
import { EXACT_ZERO, weightedSum } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";

/** A sum ends when the rest is at most this share of it. */
const CUT_OFF = 1e-13;
/** The binomial weights are below 1e-300 this many standard deviations before their peak. */
const REACH = 40;

export function thinnedMoment(
  whole: (which: "mean" | "variance") => Value | undefined,
  kept: number,
  which: "mean" | "variance",
): Value | undefined {
  if (kept === 0) return EXACT_ZERO;
  const [mean, variance] = [whole("mean"), which === "variance" ? whole("variance") : undefined];
  if (!mean || which === "mean") return mean && weightedSum([[kept, mean]]);
  if (!variance || kept === 1) return variance;
  return weightedSum([
    [kept ** 2, variance],
    [kept * (1 - kept), mean],
  ]);
}

export function thinnedLaw(count: Law, kept: number, limit: WorkLimit): Law {
  if (kept === 0 || kept === 1) return kept === 0 ? constantLaw(0) : count;
  // The sums reach far into the tail, which alone must not make the count refine its truncation.
  return refinedLaw([count.unrefined?.() ?? count, count], (whole) => thinned(whole, kept, limit));
}

function thinned(count: Law, kept: number, limit: WorkLimit): Law {
  const [tailAt, massAt] = [lazyBy((n: number) => count.tail(n)), lazyBy((n: number) => count.mass(n))];
  /** The sum over n of P(k of n are kept) × `read`(n). Past n, `read` is at most the tail at n. */
  const sum = (k: number, read: (n: number) => Value): Value => {
    let [value, error] = [0, 0];
    for (let n = Math.max(k, Math.floor((k - REACH * Math.sqrt(k * (1 - kept))) / kept)); ; n++) {
      limit.spend(500, "thinning a count to one class");
      const [weight, term, above] = [binomialMass(k, n - k, kept), read(n), tailAt(n)];
      value += weight * term.value;
      error += weight * term.error;
      const growth = ((1 - kept) * (n + 1)) / (n + 1 - k);
      const weightsLeft = Math.min(1 / kept, growth < 1 ? (weight * growth) / (1 - growth) : Infinity);
      if (!(above.value * weightsLeft > CUT_OFF * value + error / 10 + 1e-300))
        return { value, error: error + (above.value + above.error) * weightsLeft + 1e-12 * value };
    }
  };
  const mass = lazyBy((k: number) => (Number.isInteger(k) ? sum(k, massAt) : EXACT_ZERO));
  // More than k are kept if the count reaches the place of the (k + 1)-th unit that is kept.
  const tail = (x: number): Value => weightedSum([[kept, sum(Math.floor(x), tailAt)]]);
  const moment = (which: "mean" | "variance") => (): Value =>
    thinnedMoment((kind) => count[kind](), kept, which) as Value;
  return tailLaw({
    mean: moment("mean"),
    variance: moment("variance"),
    tail,
    mass,
    cdf(x) {
      const { value, error } = tail(x);
      if (value < 0.999) return { value: 1 - value, error: error + Number.EPSILON };
      return weightedSum(Array.from({ length: Math.floor(x) + 1 }, (_, k) => [1, mass(k)]));
    },
  });
}
