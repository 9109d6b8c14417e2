/** Converts each family of distributions from the keys that a scenario gives it to a canonical `DistributionSpec`. */
import type { DistributionSpec } from "../distributions/spec.js";
import { Fault } from "./error.js";
import { denoise } from "./expression/formula.js";
import { GROUP_TEST_POLICIES, testCounts } from "./group-test.js";
import { LIMITS } from "./limits.js";
import type { TemplateKeys } from "./model/template.js";
import {
  addUp,
  COUNT,
  integersFrom,
  NON_NEGATIVE,
  POSITIVE,
  PROBABILITY,
  summingToOne,
  type ValueRange,
} from "./range.js";

const CV: ValueRange = { min: 0, max: 1e6 };

export const FAMILIES = {
  constant: (keys) => constant(keys.number("value", NON_NEGATIVE)),
  bernoulli: (keys) => binomial(keys, 1),
  binomial: (keys) => binomial(keys, keys.number("trials", integersFrom(0))),
  poisson: (keys) => withMean(keys, (mean) => ({ dist: "poisson", mean })),
  geometric: (keys) => withMean(keys, (mean) => ({ dist: "geometric", mean })),
  "negative-binomial": (keys) => withMean(keys, (mean) => negativeBinomial(keys, mean)),
  integers: (keys) => interval(keys, "integers", integersFrom(0)),
  pmf,
  exponential: (keys) =>
    keys.oneOf("mean", "rate") === "mean"
      ? withMean(keys, (mean) => ({ dist: "exponential", mean }))
      : { dist: "exponential", mean: 1 / keys.number("rate", POSITIVE) },
  erlang: (keys) => withMean(keys, (mean) => ({ dist: "gamma", shape: keys.number("phases", COUNT), mean })),
  gamma: (keys) => withMeanAndCv(keys, (mean, cv) => ({ dist: "gamma", shape: denoise(1 / cv ** 2), mean })),
  lognormal: (keys) => withMeanAndCv(keys, (mean, cv) => ({ dist: "lognormal", mean, cv })),
  hyperexponential,
  uniform: (keys) => interval(keys, "uniform", NON_NEGATIVE),
  mixture,
  "by-size": bySize,
  "group-test": groupTest,
} satisfies Record<string, (keys: TemplateKeys) => DistributionSpec>;

export type DistributionFamily = keyof typeof FAMILIES;

function constant(value: number): DistributionSpec {
  return { dist: "constant", value };
}

/** Calls `build` with the mean before the shift. If that mean is 0, the distribution is the constant 0. */
function withMean(keys: TemplateKeys, build: (mean: number) => DistributionSpec): DistributionSpec {
  const given = keys.number("mean", NON_NEGATIVE);
  const mean = denoise(given - keys.shift);
  if (mean < 0) {
    throw new Fault(`the mean ${given} is below the shift ${keys.shift}`, "The mean includes the shift.", ["mean"]);
  }
  if (mean > 0 && mean < LIMITS.smallest) {
    throw new Fault(`must be at least ${LIMITS.smallest}, but is ${mean}`, "Choose another unit.", ["mean"]);
  }
  return mean === 0 ? constant(0) : build(mean);
}

/** Like `mean`, `cv` describes the value drawn; `build` gets both as they are before the shift. */
function withMeanAndCv(keys: TemplateKeys, build: (mean: number, cv: number) => DistributionSpec): DistributionSpec {
  const cv = keys.number("cv", CV);
  if (cv > 0 && cv < 1e-6) throw new Fault(`must be 0 or at least 1e-6, but is ${cv}`, undefined, ["cv"]);
  return withMean(keys, (mean) => (cv === 0 ? constant(mean) : build(mean, cv * (1 + keys.shift / mean))));
}

function binomial(keys: TemplateKeys, trials: number): DistributionSpec {
  if (keys.oneOf("p", "mean") === "p") {
    const p = keys.number("p", PROBABILITY);
    return trials === 0 ? constant(0) : { dist: "binomial", trials, p };
  }
  keys.number("mean", { min: 0, max: trials + keys.shift });
  return withMean(keys, (mean) => ({ dist: "binomial", trials, p: Math.min(1, mean / trials) }));
}

function negativeBinomial(keys: TemplateKeys, mean: number): DistributionSpec {
  const variance = denoise((keys.number("cv", CV) * (mean + keys.shift)) ** 2);
  if (Math.abs(variance - mean) <= 1e-12 * mean) return { dist: "poisson", mean };
  if (variance > mean) return { dist: "negative-binomial", mean, variance };
  const least = (Math.sqrt(mean) / (mean + keys.shift)).toPrecision(4);
  throw new Fault(`a negative binomial of this mean has a cv of at least ${least}`, "Raise it, or use binomial.", [
    "cv",
  ]);
}

function interval(keys: TemplateKeys, dist: "integers" | "uniform", range: ValueRange): DistributionSpec {
  const min = keys.number("min", range);
  const max = keys.number("max", { ...range, min });
  return min === max ? constant(min) : { dist, min, max };
}

/** The values ascend, each once, and none has probability 0. */
function pmf(keys: TemplateKeys): DistributionSpec {
  const listed = keys.numbers("values", NON_NEGATIVE);
  const masses = new Map<number, number>();
  for (const [index, mass] of probabilitiesFor(keys, "values").entries()) {
    if (mass > 0) masses.set(listed[index], (masses.get(listed[index]) ?? 0) + mass);
  }
  const sorted = [...masses].sort(([a], [b]) => a - b);
  return { dist: "pmf", values: sorted.map(([value]) => value), probabilities: sorted.map(([, mass]) => mass) };
}

function probabilitiesFor(keys: TemplateKeys, outcomes: string): number[] {
  keys.checkSameLength("probabilities", outcomes);
  const probabilities = keys.numbers("probabilities", PROBABILITY);
  return keys.at(["probabilities"], () => summingToOne(probabilities));
}

function hyperexponential(keys: TemplateKeys): DistributionSpec {
  keys.oneOf("cv", "probabilities");
  if (keys.oneOf("mean", "means") === "means") {
    const means = keys.numbers("means", POSITIVE);
    return mix(probabilitiesFor(keys, "means"), (index) => ({ dist: "exponential", mean: means[index] }));
  }
  keys.number("cv", { ...CV, min: keys.shift > 0 ? 1e-6 : 1 });
  return withMeanAndCv(keys, (mean, cv) => {
    if (denoise(cv) < 1)
      throw new Fault(
        "is too small: before its shift, a hyperexponential has a cv of at least 1",
        "Raise it, or use gamma.",
        ["cv"],
      );
    if (denoise(cv) === 1) return { dist: "exponential", mean };
    // Balanced means. The rare branch is (1 - root) / 2, written so that nothing cancels.
    const root = Math.sqrt((cv ** 2 - 1) / (cv ** 2 + 1));
    const weights = [(1 + root) / 2, 1 / ((cv ** 2 + 1) * (1 + root))];
    return mix(weights, (index) => ({ dist: "exponential", mean: mean / (2 * weights[index]) }));
  });
}

function mixture(keys: TemplateKeys): DistributionSpec {
  keys.checkSameLength("weights", "of");
  const weights = keys.numbers("weights", NON_NEGATIVE);
  if (addUp(weights) === 0) throw new Fault("the weights are all 0", "Give a positive weight.", ["weights"]);
  return mix(weights, (index) => keys.part("of", index));
}

/** A mixture. Parts of weight 0 are left out, and are not checked. */
function mix(weights: readonly number[], part: (index: number) => DistributionSpec): DistributionSpec {
  const drawn = [...weights.keys()].filter((index) => weights[index] > 0);
  if (drawn.length === 1) return part(drawn[0]);
  const sum = addUp(weights);
  return { dist: "mixture", of: drawn.map(part), weights: drawn.map((index) => weights[index] / sum) };
}

function bySize(keys: TemplateKeys): DistributionSpec {
  const size = keys.variable("n");
  let index = Math.max(size, 1) - 1;
  if (keys.has("sizes")) {
    keys.checkSameLength("sizes", "of");
    const sizes = keys.numbers("sizes", integersFrom(0));
    if (sizes.some((bound, i) => i > 0 && bound <= sizes[i - 1]))
      throw new Fault("must increase from each entry to the next", undefined, ["sizes"]);
    index = sizes.findIndex((bound) => bound >= size);
  }
  if (index >= 0 && index < keys.length("of")) return keys.part("of", index);
  throw new Fault(`no entry covers a batch of ${size}`, "The sizes must reach batch.max.");
}

function groupTest(keys: TemplateKeys): DistributionSpec {
  const policy = keys.word("policy", GROUP_TEST_POLICIES);
  const outcomes = testCounts(policy, keys.variable("n"), keys.number("prevalence", PROBABILITY));
  const testTime = keys.part("testTime");
  return mix(
    outcomes.map(({ probability }) => probability),
    (index) => sumOf(testTime, outcomes[index].tests),
  );
}

function sumOf(of: DistributionSpec, terms: number): DistributionSpec {
  if (of.dist === "constant") return constant(denoise(of.value * terms));
  return terms === 1 ? of : { dist: "sum", of, terms };
}
