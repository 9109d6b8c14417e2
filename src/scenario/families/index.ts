/** Converts each family of distributions from the keys that a scenario gives it to a canonical `DistributionSpec`. */

import { LEAST_WEIBULL_SHAPE, weibullMean, weibullShape } from "../../distributions/continuous/weibull.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../add-up.js";
import { Fault } from "../error.js";
import { denoise } from "../expression/formula.js";
import { LIMITS } from "../limits.js";
import type { TemplateKeys } from "../model/template.js";
import {
  ANY,
  COUNT,
  checkRange,
  integersFrom,
  NON_NEGATIVE,
  POSITIVE,
  PROBABILITY,
  summingToOne,
  type ValueRange,
} from "../range.js";
import { empiricalOf } from "./empirical.js";
import { GROUP_TEST_POLICIES, testCounts } from "./group-test.js";
import { phaseTypeOf } from "./phase-type.js";

const CV: ValueRange = { min: 0, max: 1e6 };
const LEAST_CV = 1e-6;
const SIGNED: ValueRange = { min: -LIMITS.magnitude, max: LIMITS.magnitude };
const NORMAL_QUANTILES = { p90: 1.2815515655446004, p95: 1.6448536269514722, p99: 2.3263478740408408 };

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
  gamma: (keys) =>
    withShape(
      keys,
      "gamma",
      { min: 1e-12, max: 1e12 },
      (shape) => shape,
      (cv) => denoise(1 / cv ** 2),
    ),
  lognormal,
  weibull: (keys) =>
    withShape(keys, "weibull", { min: LEAST_WEIBULL_SHAPE, max: 1e6 }, weibullMean, (cv) =>
      weibullShape(keys.at(["cv"], () => checkRange(cv, { min: 0, max: 1e5 }))),
    ),
  pareto,
  triangular,
  normal,
  "phase-type": (keys) => phaseTypeOf(keys.rows("rates", SIGNED), probabilitiesFor(keys, "rates", "initial")),
  empirical: (keys) => keys.measured ?? empiricalOf(Float64Array.from(keys.numbers("values", NON_NEGATIVE)).sort()),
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

/** The coefficient of variation of the value drawn, whether it is given as `cv` or as `sd`. */
function cvOf(keys: TemplateKeys): number {
  if (keys.form({ cv: ["cv"], sd: ["sd"] }, "one of the two") === "cv") return keys.number("cv", CV);
  const mean = keys.number("mean", NON_NEGATIVE);
  return mean === 0 ? 0 : denoise(keys.number("sd", { min: 0, max: CV.max * mean }) / mean);
}

function spreadKey(keys: TemplateKeys): string {
  return keys.has("sd") ? "sd" : "cv";
}

/** Like `mean`, `cv` describes the value drawn; `build` gets both as they are before the shift. */
function withMeanAndCv(keys: TemplateKeys, build: (mean: number, cv: number) => DistributionSpec): DistributionSpec {
  const cv = cvOf(keys);
  if (cv > 0 && cv < LEAST_CV) {
    const cause = keys.has("sd")
      ? "must be 0 or at least 1e-6 of the mean"
      : `must be 0 or at least 1e-6, but is ${cv}`;
    throw new Fault(cause, undefined, [spreadKey(keys)]);
  }
  return withMean(keys, (mean) => (cv === 0 ? constant(mean) : build(mean, cv * (1 + keys.shift / mean))));
}

/** A family that takes `mean` and `cv`, or `shape` with `scale` or `mean`. Shape 1 is the exponential distribution. */
function withShape(
  keys: TemplateKeys,
  dist: "gamma" | "weibull",
  shapes: ValueRange,
  meanAtUnitScale: (shape: number) => number,
  shapeOf: (cv: number) => number,
): DistributionSpec {
  const spec = (shape: number, mean: number): DistributionSpec => ({ dist: shape === 1 ? "gamma" : dist, shape, mean });
  const ways = "mean with cv or sd, or shape with scale or mean";
  if (keys.form({ spread: ["cv", "sd"], shape: ["shape", "scale"] }, ways) === "spread")
    return withMeanAndCv(keys, (mean, cv) => spec(shapeOf(denoise(cv)), mean));
  const shape = keys.number("shape", shapes);
  if (keys.oneOf("scale", "mean") === "mean") return withMean(keys, (mean) => spec(shape, mean));
  return spec(shape, checkedMean(denoise(keys.number("scale", POSITIVE) * (shape === 1 ? 1 : meanAtUnitScale(shape)))));
}

/** For a mean that follows from other keys. */
function checkedMean(mean: number): number {
  if (mean >= POSITIVE.min && mean <= POSITIVE.max) return mean;
  throw new Fault(`its mean is ${mean.toPrecision(3)}, but must lie between 1e-30 and 1e15`, "Choose another unit.");
}

function lognormal(keys: TemplateKeys): DistributionSpec {
  const form = keys.form(
    {
      moments: ["mean", "cv", "sd"],
      quantiles: ["p50", "median", ...Object.keys(NORMAL_QUANTILES)],
      logarithm: ["mu", "sigma"],
    },
    "mean with cv or sd, or p50 with one of p90, p95 and p99, or mu with sigma",
  );
  if (form === "moments") return withMeanAndCv(keys, (mean, cv) => ({ dist: "lognormal", mean, cv }));
  const withMedian = (median: number, sigma: number, key: string): DistributionSpec => {
    if (sigma === 0) return constant(checkedMean(median));
    const cv = Math.sqrt(Math.expm1(sigma * sigma));
    if (cv >= LEAST_CV && cv <= CV.max)
      return { dist: "lognormal", mean: checkedMean(median * Math.exp(sigma ** 2 / 2)), cv };
    throw new Fault(`gives a cv of ${cv.toPrecision(3)}, which must be 0 or between 1e-6 and 1e6`, undefined, [key]);
  };
  if (form === "logarithm")
    return withMedian(Math.exp(keys.number("mu", ANY)), keys.number("sigma", NON_NEGATIVE), "sigma");
  const median = keys.number(keys.oneOf("p50", "median"), POSITIVE);
  const key = keys.oneOf("p90", "p95", "p99");
  const upper = keys.number(key, {
    ...POSITIVE,
    min: median,
    remedy: "A higher percentile cannot lie below the median.",
  });
  return withMedian(median, Math.log(upper / median) / NORMAL_QUANTILES[key], key);
}

function pareto(keys: TemplateKeys): DistributionSpec {
  const isBounded = keys.has("max");
  // Below a shape of 0.25, unbounded draws can overflow in their squares.
  const shape = keys.number("shape", { min: isBounded ? 1e-6 : 0.25, max: 1e6 });
  if (keys.oneOf("min", "mean") === "mean") {
    if (isBounded) throw new Fault("a bounded Pareto distribution takes min, not mean", "Give min with max.", ["mean"]);
    if (shape <= 1)
      throw new Fault(`the mean is infinite at a shape of ${shape}`, "Give min, or a shape above 1.", ["mean"]);
    return withMean(keys, (mean) => ({ dist: "pareto", shape, min: denoise((mean * (shape - 1)) / shape) }));
  }
  const min = keys.number("min", POSITIVE);
  if (!isBounded) return { dist: "pareto", shape, min };
  const max = keys.number("max", { ...POSITIVE, min });
  return min === max ? constant(min) : { dist: "pareto", shape, min, max };
}

function triangular(keys: TemplateKeys): DistributionSpec {
  const min = keys.number("min", NON_NEGATIVE);
  const max = keys.number("max", { ...POSITIVE, min: Math.max(min, POSITIVE.min) });
  const mode = keys.number("mode", { min, max, remedy: "The mode lies between min and max." });
  return min === max ? constant(min) : { dist: "triangular", min, mode, max };
}

function normal(keys: TemplateKeys): DistributionSpec {
  const [mu, sigma] = [keys.number("mean", NON_NEGATIVE), keys.number("sd", NON_NEGATIVE)];
  if (sigma === 0) return constant(mu);
  keys.number("sd", {
    ...POSITIVE,
    min: Math.max(POSITIVE.min, denoise(LEAST_CV * mu)),
    remedy: "Give 0 for a constant.",
  });
  return { dist: "normal", mu, sigma };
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
  const variance = denoise((cvOf(keys) * (mean + keys.shift)) ** 2);
  if (Math.abs(variance - mean) <= 1e-12 * mean) return { dist: "poisson", mean };
  if (variance > mean) return { dist: "negative-binomial", mean, variance };
  const least = (Math.sqrt(mean) / (mean + keys.shift)).toPrecision(4);
  throw new Fault(`a negative binomial of this mean has a cv of at least ${least}`, "Raise it, or use binomial.", [
    spreadKey(keys),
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

function probabilitiesFor(keys: TemplateKeys, outcomes: string, key = "probabilities"): number[] {
  keys.checkSameLength(key, outcomes);
  const probabilities = keys.numbers(key, PROBABILITY);
  return keys.at([key], () => summingToOne(probabilities));
}

function hyperexponential(keys: TemplateKeys): DistributionSpec {
  keys.oneOf(spreadKey(keys), "probabilities");
  if (keys.oneOf("mean", "means") === "means") {
    const means = keys.numbers("means", POSITIVE);
    return mix(probabilitiesFor(keys, "means"), (index) => ({ dist: "exponential", mean: means[index] }));
  }
  if (keys.has("sd")) keys.number("sd", POSITIVE);
  else keys.number("cv", { ...CV, min: keys.shift > 0 ? LEAST_CV : 1 });
  return withMeanAndCv(keys, (mean, cv) => {
    if (denoise(cv) < 1)
      throw new Fault(
        "is too small: before its shift, a hyperexponential has a cv of at least 1",
        "Raise it, or use gamma.",
        [spreadKey(keys)],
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
