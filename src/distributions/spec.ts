import type { PhaseType } from "./distribution.js";

/** A distribution as plain data, in one canonical parametrisation. Its numbers describe the draw before `shift`. */
export type DistributionSpec = Unshifted & { readonly shift?: number };

/** The families with a density. */
export type ContinuousSpec =
  | { readonly dist: "exponential"; readonly mean: number }
  /** `erlang` is an integer `shape`. */
  | { readonly dist: "gamma"; readonly shape: number; readonly mean: number }
  | { readonly dist: "lognormal"; readonly mean: number; readonly cv: number }
  | { readonly dist: "weibull"; readonly shape: number; readonly mean: number }
  | { readonly dist: "pareto"; readonly shape: number; readonly min: number; readonly max?: number }
  | { readonly dist: "uniform"; readonly min: number; readonly max: number }
  | { readonly dist: "triangular"; readonly min: number; readonly mode: number; readonly max: number }
  /** `mu` and `sigma` are the mean and standard deviation before the values below 0 are cut off. */
  | { readonly dist: "normal"; readonly mu: number; readonly sigma: number }
  | { readonly dist: "phase-type"; readonly phases: PhaseType };

/** The lists that come from a file are typed arrays. */
type Numbers = readonly number[] | Float64Array;

type Unshifted =
  | { readonly dist: "constant"; readonly value: number }
  /** `bernoulli` is one trial. */
  | { readonly dist: "binomial"; readonly trials: number; readonly p: number }
  | { readonly dist: "poisson"; readonly mean: number }
  | { readonly dist: "geometric"; readonly mean: number }
  | { readonly dist: "negative-binomial"; readonly mean: number; readonly variance: number }
  | { readonly dist: "integers"; readonly min: number; readonly max: number }
  /** `empirical` is a pmf too. */
  | { readonly dist: "pmf"; readonly values: Numbers; readonly probabilities: Numbers }
  | ContinuousSpec
  /** `hyperexponential` is a mixture of exponentials. The weights sum to 1. */
  | { readonly dist: "mixture"; readonly of: readonly DistributionSpec[]; readonly weights: readonly number[] }
  /** The total of `terms` independent draws: the tests of a `group-test`. */
  | { readonly dist: "sum"; readonly of: DistributionSpec; readonly terms: number };

const CONTINUOUS: Readonly<Record<ContinuousSpec["dist"], true>> = {
  exponential: true,
  gamma: true,
  lognormal: true,
  weibull: true,
  pareto: true,
  uniform: true,
  triangular: true,
  normal: true,
  "phase-type": true,
};

export function isContinuousFamily(spec: DistributionSpec): spec is ContinuousSpec & { readonly shift?: number } {
  return Object.hasOwn(CONTINUOUS, spec.dist);
}

/** Whether the distribution has no atoms. */
export function hasDensity(spec: DistributionSpec): boolean {
  return spec.dist === "mixture" ? spec.of.every(hasDensity) : isContinuousFamily(spec);
}
