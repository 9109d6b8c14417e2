import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { constantLaw, tailLaw } from "../../shared/laws.js";
import { rounded } from "../../shared/values.js";
import type { Law } from "../../solver.js";

/** The time that work of the law `spec` takes at a fixed speed. */
export function serviceLaw(spec: DistributionSpec, speed = 1): Law {
  const work = lawOfWork(spec);
  const isAtom = (amount: number): boolean => work.mass(amount).value > 0;
  // Work of 0.3 takes 0.1 at speed 3, though the product of those two doubles misses it.
  const doneBy = (time: number): number => {
    const done = time * speed;
    const round = Number(done.toPrecision(15));
    return !isAtom(done) && isAtom(round) ? round : done;
  };
  return {
    mean: () => rounded(work.mean().value / speed),
    variance: () => rounded(work.variance().value / speed ** 2),
    tail: (time) => work.tail(doneBy(time)),
    cdf: (time) => work.cdf(doneBy(time)),
    mass: (time) => work.mass(doneBy(time)),
  };
}

function lawOfWork(spec: DistributionSpec): Law {
  const work = distribution(spec);
  if (work.variance === 0) return constantLaw(work.mean);
  return tailLaw({
    min: work.min,
    max: work.max,
    mean: () => rounded(work.mean),
    variance: () => rounded(work.variance),
    tail: (amount) => rounded(work.tail(amount), 1e-12),
    mass: (amount) => rounded(work.mass(amount), 1e-12),
  });
}
