import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import type { PmfArithmetic } from "../../../numerics/pmf/index.js";
import { tails, trim } from "../../../numerics/pmf/index.js";

export interface Ageing {
  /** By the slots that have passed: the chance that the next is the last. */
  readonly ends: Float64Array;
  /** Its complement, without subtraction. The last age stands for all later ones. */
  readonly goesOn: Float64Array;
}

/** A number of slots, given that it is at least 1, as a chain of ages. A geometric one needs few, having no memory. */
export function ageing(spec: DistributionSpec, { floor, limit }: PmfArithmetic): Ageing {
  if (spec.dist === "geometric") {
    const last = Math.max(1, spec.shift ?? 0) - 1;
    const ages = new Float64Array(last + 1);
    return {
      ends: ages.map((_, age) => (age === last ? 1 / (1 + spec.mean) : 0)),
      goesOn: ages.map((_, age) => (age === last ? spec.mean / (1 + spec.mean) : 1)),
    };
  }
  const pmf = trim(distribution(spec).pmf(floor, limit));
  const longer = tails(pmf);
  const ages = longer.subarray(0, -1);
  return {
    ends: ages.map((alive, age) => pmf[age + 1] / alive),
    goesOn: ages.map((alive, age) => longer[age + 1] / alive),
  };
}
