import * as z from "zod";
import { GROUP_TEST_POLICIES } from "../families/group-test.js";
import type { DistributionFamily } from "../families/index.js";
import { cellFormat, matrix, numbers, numeric, sheet, where } from "./fields.js";

export const anyDistribution: z.ZodType = z
  .lazy(() => z.union([numeric, ...Object.values(DISTRIBUTIONS)]))
  .meta({ id: "distribution", description: "A constant, or a distribution such as { dist: poisson, mean: 0.7 }." });

const mean = numeric.describe("The mean of the value drawn, shift included.");
const cv = optional("The coefficient of variation (standard deviation / mean), shift included; or give sd.");
const sd = optional("The standard deviation, in place of cv.");
const byMoments = { mean: optional("The mean, shift included."), cv, sd };
const shape = optional("With scale or mean, in place of cv.");
const p = numeric.optional().describe("The probability of a success; or give mean.");
const min = numeric.describe("The smallest value, before the shift.");
const max = numeric.describe("The largest value, before the shift.");
const probabilities = numbers.describe("The probability of each entry; they sum to 1.");
const shift = numeric.optional().describe("Added to every draw; 0 by default.");

function optional(meaning: string): z.ZodType {
  return numeric.optional().describe(meaning);
}

function family(name: DistributionFamily, meaning: string, keys: z.ZodRawShape): z.ZodObject {
  return z.strictObject({ dist: z.literal(name).describe(meaning), ...keys, shift });
}

export const DISTRIBUTIONS: Readonly<Record<DistributionFamily, z.ZodObject>> = {
  constant: family("constant", "Deterministic. A bare number means the same.", {
    value: numeric.describe("The value."),
  }),
  bernoulli: family("bernoulli", "0 or 1.", { p, mean: mean.optional().describe("The mean; or give p.") }),
  binomial: family("binomial", "The number of successes in independent trials.", {
    trials: numeric.describe("The number of trials."),
    p,
    mean: mean.optional().describe("The mean, shift included; or give p."),
  }),
  poisson: family("poisson", "Poisson on 0, 1, ...", { mean }),
  geometric: family("geometric", "Geometric on 0, 1, ...; with shift 1, on 1, 2, ...", { mean }),
  "negative-binomial": family(
    "negative-binomial",
    "Negative binomial on 0, 1, ..., which is more variable than Poisson.",
    { mean, cv, sd },
  ),
  integers: family("integers", "Uniform on the integers from min to max.", { min, max }),
  pmf: family("pmf", "A probability mass function: listed values, each with its probability.", {
    values: numbers.describe("The values."),
    probabilities,
  }),
  exponential: family("exponential", "Exponential.", {
    mean: mean.optional().describe("The mean, shift included; or give rate."),
    rate: numeric.optional().describe("The rate: 1 / the mean before the shift."),
  }),
  erlang: family("erlang", "A sum of independent exponential phases with equal means.", {
    phases: numeric.describe("The number of phases."),
    mean,
  }),
  gamma: family("gamma", "Gamma.", {
    ...byMoments,
    shape,
    scale: optional("The mean before the shift, over the shape."),
  }),
  lognormal: family("lognormal", "Lognormal.", {
    ...byMoments,
    p50: optional("The median, before the shift; with one of p90, p95 and p99, in place of mean and cv."),
    median: optional("The same as p50."),
    p90: optional("The 90th percentile, before the shift."),
    p95: optional("The 95th percentile, before the shift."),
    p99: optional("The 99th percentile, before the shift."),
    mu: optional("The mean of the logarithm, in the scenario's unit; with sigma, in place of mean and cv."),
    sigma: optional("The standard deviation of the logarithm."),
  }),
  weibull: family("weibull", "Weibull: P(X > t) = exp(-(t / scale)^shape).", {
    ...byMoments,
    shape,
    scale: optional("The value that 1 draw in e exceeds, before the shift."),
  }),
  pareto: family("pareto", "Pareto: P(X > t) = (min / t)^shape. Moments of the order shape and above are infinite.", {
    shape: numeric.describe("The power at which the tail falls."),
    min: optional("The smallest value, before the shift; or give mean."),
    mean: optional("The mean, shift included; or give min."),
    max: optional("With min: the largest value, before the shift, which makes it the bounded Pareto distribution."),
  }),
  triangular: family("triangular", "Triangular, from three estimates.", {
    min,
    mode: numeric.describe("The likeliest value, before the shift."),
    max,
  }),
  normal: family("normal", "Normal, with values below 0 drawn again.", {
    mean: numeric.describe("The mean before the values below 0 are cut off, and before the shift."),
    sd: numeric.describe("The standard deviation before the cut."),
  }),
  "phase-type": family("phase-type", "The time until a Markov chain leaves its phases.", {
    initial: numbers.describe("The probability of starting in each phase; they sum to 1."),
    rates: matrix.describe(
      "The sub-generator: the rates between phases, with minus the rate of leaving each on the diagonal.",
    ),
  }),
  empirical: family("empirical", "Measured values, each equally likely.", {
    values: numbers.optional().describe("The values; or give file."),
    file: z
      .string()
      .optional()
      .describe("A table that holds the values, in any format of a trace, relative to the scenario."),
    sheet,
    column: z
      .string()
      .optional()
      .describe("The column of values, or a difference such as ended - started. A file with one column needs none."),
    timeUnit: z
      .string()
      .optional()
      .describe("The unit of the numbers in that column, such as ms; by default the scenario's unit."),
    where,
    ...cellFormat,
  }),
  hyperexponential: family("hyperexponential", "A mixture of exponentials.", {
    means: numbers.optional().describe("The mean of each branch, before the shift."),
    probabilities: numbers.optional().describe("The probability of each branch."),
    mean: mean.optional().describe("With cv, in place of means: two branches with balanced means."),
    cv: cv.optional().describe("The coefficient of variation; at least 1."),
    sd,
  }),
  uniform: family("uniform", "Uniform on the real numbers from min to max.", { min, max }),
  mixture: family("mixture", "One of several distributions, chosen at random.", {
    of: z.array(anyDistribution).describe("The distributions."),
    weights: numbers.describe("The relative weight of each."),
  }),
  "by-size": family("by-size", "A service time for each range of batch sizes.", {
    of: z.array(anyDistribution).describe("The distributions."),
    sizes: numbers
      .optional()
      .describe("The largest batch size for each distribution, increasing; 1, 2, ... by default."),
  }),
  "group-test": family("group-test", "Group testing: the time to screen a batch for bad items.", {
    policy: z.enum(GROUP_TEST_POLICIES).describe("Which tests are made."),
    prevalence: numeric.default(0).describe("The probability that an item is bad."),
    testTime: anyDistribution.default(1).describe("The time of one test."),
  }),
};
