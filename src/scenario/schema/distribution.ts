import * as z from "zod";
import type { DistributionFamily } from "../families.js";
import { GROUP_TEST_POLICIES } from "../group-test.js";
import { numbers, numeric } from "./fields.js";

export const anyDistribution: z.ZodType = z
  .lazy(() => z.union([numeric, ...Object.values(DISTRIBUTIONS)]))
  .meta({ id: "distribution", description: "A constant, or a distribution such as { dist: poisson, mean: 0.7 }." });

const mean = numeric.describe("The mean of the value drawn, shift included.");
const cv = numeric.describe("The coefficient of variation (standard deviation / mean), shift included.");
const p = numeric.optional().describe("The probability of a success; or give mean.");
const min = numeric.describe("The smallest value, before the shift.");
const max = numeric.describe("The largest value, before the shift.");
const probabilities = numbers.describe("The probability of each entry; they sum to 1.");
const shift = numeric.optional().describe("Added to every draw; 0 by default.");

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
    { mean, cv },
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
  gamma: family("gamma", "Gamma.", { mean, cv }),
  lognormal: family("lognormal", "Lognormal.", { mean, cv }),
  hyperexponential: family("hyperexponential", "A mixture of exponentials.", {
    means: numbers.optional().describe("The mean of each branch, before the shift."),
    probabilities: numbers.optional().describe("The probability of each branch."),
    mean: mean.optional().describe("With cv, in place of means: two branches with balanced means."),
    cv: cv.optional().describe("The coefficient of variation; at least 1."),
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
