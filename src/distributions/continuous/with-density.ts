import { lazy } from "../../numerics/lazy.js";
import { Unsolved } from "../../numerics/work-limit.js";
import type { Distribution } from "../distribution.js";
import { noPmf } from "../integer-valued.js";
import { type Density, DensityTable } from "./density-table.js";

/** A distribution with a density from 0 on. */
export interface ContinuousDistribution extends Distribution, Density {
  readonly table: () => DensityTable;
}

type Family = Density & Pick<Distribution, "mean" | "variance" | "decay" | "moment" | "sampler">;

/** Completes a family. Its `tail` is called only inside the support. A closed form may then replace `transform`. */
export function withDensity(family: Family): ContinuousDistribution {
  // Spreading `family` here is slow, which counts where there are many classes or stations.
  const { mean, variance, max, decay, tailIndex, indexAtZero, kinks, moment, density, sampler } = family;
  const law: ContinuousDistribution = {
    mean,
    variance,
    max,
    decay,
    tailIndex,
    indexAtZero,
    kinks,
    moment,
    density,
    sampler,
    min: 0,
    integerValued: false,
    mass: () => 0,
    tail: (x) => (x <= 0 ? 1 : x >= family.max ? 0 : family.tail(x)),
    pmf: noPmf,
    phaseType: () => undefined,
    table: lazy(() => new DensityTable(law)),
    transform(s) {
      if (family.decay === 0 && s.re * family.mean < -1e-14)
        throw new Unsolved("a heavy-tailed distribution has no exponential moments");
      return law.table().transforms(s).value;
    },
  };
  return law;
}
