/** Chooses a family of distributions for measured service times, by the Kolmogorov-Smirnov distance. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import type { ServiceFit } from "../../fit-result.js";
import { addUp } from "../../scenario/add-up.js";
import { empiricalOf } from "../../scenario/families/empirical.js";
import { countBelow } from "../../scenario/sorted.js";
import { fitIntegerDistribution } from "./candidates.js";
import { roundParameter } from "./rounding.js";
import { sampledTail } from "./sampled-tail.js";

/** The most values that an `empirical` distribution lists. */
const MOST_VALUES = 500;
const KEPT_VARIANCE = 0.98;
/** A group of a `pmf` holds at most one in this many of the times from it on. */
const GROUPS_IN_TAIL = 20;
/** The distance is taken at this many quantiles at most, so it may be too small by one over this number. */
const MOST_PROBES = 2000;
/** A family is accepted within this distance, or within the 5% point of Kolmogorov's statistic if that is more. */
const CLOSE = { distance: 0.02, kolmogorov: 1.36 };
/** The wait grows with the variance of the service time, so the exponential's cv of 1 must be this near the truth. */
const CV_TOLERANCE = 0.05;

type Family = readonly [name: string, time: unknown, spec: DistributionSpec];

/** The best is the simplest family that is close to the `sorted` times, and else the times themselves. */
export function fitFamilies(sorted: Float64Array, inSlots: boolean): Omit<ServiceFit, "key"> {
  const count = sorted.length;
  const exactMean = meanOf(sorted);
  const variance = varianceOf(sorted);
  const [mean, cv] = [exactMean, Math.sqrt(variance) / exactMean || 0].map(roundParameter);
  const probed = Math.min(count, MOST_PROBES);
  const probes = Array.from({ length: probed }, (_, index) => sorted[Math.ceil(((index + 1) * count) / probed) - 1]);
  const above = (time: number): number => 1 - countBelow(sorted, time * (1 + 1e-12) + Number.MIN_VALUE) / count;
  const tail = sampledTail(probes, (index) => above(probes[index]));
  if (cv < 1e-6) {
    const time = inSlots ? sorted[0] : mean;
    return { mean, cv: 0, tail, candidates: [{ name: "constant", time, distance: 0, tail }], best: "constant" };
  }
  const families = [
    ...(inSlots ? [integerFamily(exactMean, variance)] : realFamilies(mean, cv)),
    empirical(sorted, variance, inSlots),
  ];
  const candidates = families.map(([name, time, spec]) => {
    const law = distribution(spec);
    // The values of an empirical distribution are rounded, so each side of a step is taken a little away from it.
    const gaps = probes
      .flatMap((time) => [time * (1 - 1e-4), time * (1 + 1e-4)])
      .map((time) => law.tail(time) - above(time));
    const distance = roundParameter(Math.max(...gaps.map(Math.abs)));
    return { name, time, distance, tail: sampledTail(probes, (index) => law.tail(probes[index])) };
  });
  const close = candidates
    .slice(0, -1)
    .filter(({ distance }) => distance <= Math.max(CLOSE.distance, CLOSE.kolmogorov / Math.sqrt(count)));
  const best =
    close.find(({ name }) => name === "exponential" && Math.abs(cv - 1) <= CV_TOLERANCE) ??
    close.filter(({ name }) => name !== "exponential").sort((a, b) => a.distance - b.distance)[0];
  return { mean, cv, tail, candidates, best: best?.name ?? "empirical" };
}

function meanOf(times: Float64Array): number {
  return addUp(times) / times.length;
}

function varianceOf(times: Float64Array): number {
  const mean = meanOf(times);
  return times.reduce((sum, time) => sum + (time - mean) ** 2, 0) / times.length;
}

/** All have the mean, and all but the exponential the variance. */
function realFamilies(mean: number, cv: number): Family[] {
  return [
    ["exponential", { dist: "exponential", mean }, { dist: "exponential", mean }],
    ["gamma", { dist: "gamma", mean, cv }, { dist: "gamma", mean, shape: 1 / cv ** 2 }],
    ["lognormal", { dist: "lognormal", mean, cv }, { dist: "lognormal", mean, cv }],
  ];
}

function integerFamily(mean: number, variance: number): Family {
  const time = fitIntegerDistribution(mean, variance, 1);
  const [excess, trials] = [mean - 1, Number(time.trials)];
  if (time.dist === "binomial") return [time.dist, time, { dist: time.dist, trials, p: excess / trials, shift: 1 }];
  if (time.dist === "poisson") return [time.dist, time, { dist: time.dist, mean: excess, shift: 1 }];
  return [time.dist, time, { dist: "negative-binomial", mean: excess, variance, shift: 1 }];
}

/**
 * The values are listed, so that the scenario needs no file. Of too many, each group of neighbours gives its mean.
 * Where equal groups would lose the variance of a heavy tail, or slots need integers, a `pmf` takes their place.
 */
function empirical(sorted: Float64Array, variance: number, inSlots: boolean): Family {
  const count = sorted.length;
  const means = count <= MOST_VALUES ? sorted : meansOfEqualGroups(sorted);
  if (means === sorted || (!inSlots && varianceOf(means) >= KEPT_VARIANCE * variance)) {
    const values = inSlots ? means : means.map(roundParameter);
    return ["empirical", { dist: "empirical", values: [...values] }, empiricalOf(values)];
  }
  const sizes = new Map<number, number>();
  for (let first = 0, size = 1; first < count; first += size) {
    size = Math.ceil(Math.min((2 * count) / MOST_VALUES, (count - first) / GROUPS_IN_TAIL));
    const mean = meanOf(sorted.subarray(first, first + size));
    const value = inSlots ? Math.round(mean) : roundParameter(mean);
    sizes.set(value, (sizes.get(value) ?? 0) + size);
  }
  const [values, weights] = [[...sizes.keys()], [...sizes.values()]];
  return [
    "empirical",
    { dist: "pmf", values, probabilities: weights.map((size) => `${size}/${count}`) },
    { dist: "pmf", values, probabilities: weights.map((size) => size / count) },
  ];
}

/** A time on the edge between two groups is shared by them, so that the mean of all stays as it is. */
function meansOfEqualGroups(sorted: Float64Array): Float64Array {
  const size = sorted.length / MOST_VALUES;
  return new Float64Array(MOST_VALUES).map((_, group) => {
    const [from, to] = [group * size, Math.min(sorted.length, (group + 1) * size)];
    let sum = 0;
    for (let row = Math.floor(from); row < to; row++)
      sum += sorted[row] * (Math.min(to, row + 1) - Math.max(from, row));
    return sum / size;
  });
}
