/** A distribution as plain data, in one canonical parametrisation. Its numbers describe the draw before `shift`. */
export type DistributionSpec = Unshifted & { readonly shift?: number };

type Unshifted =
  | { readonly dist: "constant"; readonly value: number }
  /** `bernoulli` is one trial. */
  | { readonly dist: "binomial"; readonly trials: number; readonly p: number }
  | { readonly dist: "poisson"; readonly mean: number }
  | { readonly dist: "geometric"; readonly mean: number }
  | { readonly dist: "negative-binomial"; readonly mean: number; readonly variance: number }
  | { readonly dist: "integers"; readonly min: number; readonly max: number }
  | { readonly dist: "pmf"; readonly values: readonly number[]; readonly probabilities: readonly number[] }
  | { readonly dist: "exponential"; readonly mean: number }
  /** `erlang` is an integer `shape`. */
  | { readonly dist: "gamma"; readonly shape: number; readonly mean: number }
  | { readonly dist: "lognormal"; readonly mean: number; readonly cv: number }
  | { readonly dist: "uniform"; readonly min: number; readonly max: number }
  /** `hyperexponential` is a mixture of exponentials. The weights sum to 1. */
  | { readonly dist: "mixture"; readonly of: readonly DistributionSpec[]; readonly weights: readonly number[] }
  /** The total of `terms` independent draws: the tests of a `group-test`. */
  | { readonly dist: "sum"; readonly of: DistributionSpec; readonly terms: number };
