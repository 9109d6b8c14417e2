import type { ContinuousSpec } from "../spec.js";
import { exponential, gamma } from "./gamma.js";
import { lognormal } from "./lognormal.js";
import { truncatedNormal } from "./normal.js";
import { paretoExcess } from "./pareto.js";
import { phaseType } from "./phase-type.js";
import { triangular } from "./triangular.js";
import { uniform } from "./uniform.js";
import { weibull } from "./weibull.js";
import type { ContinuousDistribution } from "./with-density.js";

export type { ContinuousDistribution };

/** The law of what a draw exceeds its least value by. */
export function aboveMinimum(spec: ContinuousSpec): ContinuousDistribution {
  switch (spec.dist) {
    case "exponential":
      return exponential(spec.mean);
    case "gamma":
      return gamma(spec.shape, spec.mean);
    case "lognormal":
      return lognormal(spec.mean, spec.cv);
    case "weibull":
      return weibull(spec.shape, spec.mean);
    case "pareto":
      return paretoExcess(spec.shape, spec.min, spec.max);
    case "uniform":
      return uniform(spec.max - spec.min);
    case "triangular":
      return triangular(spec.mode - spec.min, spec.max - spec.min);
    case "normal":
      return truncatedNormal(spec.mu, spec.sigma);
    case "phase-type":
      return phaseType(spec.phases);
  }
}

export function minimumOf(spec: ContinuousSpec): number {
  return "min" in spec ? spec.min : 0;
}
