import type { DistributionSpec } from "../../distributions/spec.js";

/** The distribution in which each of the measured values is equally likely. */
export function empiricalOf(measured: ArrayLike<number>): DistributionSpec {
  const sorted = Float64Array.from(measured).sort();
  const values: number[] = [];
  const probabilities: number[] = [];
  for (let first = 0, next = 1; first < sorted.length; next++) {
    if (sorted[next] === sorted[first]) continue;
    values.push(sorted[first] + 0);
    probabilities.push((next - first) / sorted.length);
    first = next;
  }
  return values.length === 1 ? { dist: "constant", value: values[0] } : { dist: "pmf", values, probabilities };
}
