import { firstInteger } from "../numerics/roots.js";
import type { Distribution, Random, Sampler } from "./distribution.js";
import { geometric } from "./geometric.js";
import { aliasTableFor } from "./integer-valued.js";
import { shifted } from "./shifted.js";
import { samplerOf } from "./single-draws.js";

/**
 * Independent counts X, one for each slot, described by the gaps between the non-empty slots and the counts in those.
 */
export interface PositivePart {
  /** P(X > 0). */
  readonly probability: number;
  /** The slots from one non-empty slot to the next: 1, 2, ..., or Infinity if every count is 0. */
  gaps(random: Random): Sampler;
  /** X given X > 0. */
  counts(random: Random): Sampler;
}

/** Above this probability of a positive count, rejection sampling is faster than inversion. */
const OFTEN = 0.05;

export function positivePartOfLaw(law: Distribution): PositivePart {
  if (!law.integerValued) throw new RangeError("a count must be integer-valued");
  const probability = law.tail(0);
  if (probability === 0)
    return { probability, gaps: () => samplerOf(() => Infinity), counts: () => samplerOf(() => 0) };
  const gaps = shifted(geometric(law.mass(0) / probability), 1).sampler;
  if (law.min > 0) return { probability, gaps, counts: law.sampler };
  if (law.max === 1) return { probability, gaps, counts: () => (block) => void block.fill(1) };
  const table = aliasTableFor(law, 1);
  const untabled = probability > OFTEN ? byRejection : byInversion;
  return { probability, gaps, counts: (random) => table?.sampler(random) ?? untabled(law, random) };
}

function byRejection(law: Distribution, random: Random): Sampler {
  const fill = law.sampler(random);
  return (block) => {
    for (let kept = 0; kept < block.length; ) {
      fill(block.subarray(kept));
      for (let i = kept; i < block.length; i++) if (block[i] > 0) block[kept++] = block[i];
    }
  };
}

function byInversion(law: Distribution, random: Random): Sampler {
  const probability = law.tail(0);
  return samplerOf(() => {
    const level = probability * (1 - random.double());
    return firstInteger((n) => law.tail(n) < level);
  });
}
