import type { DistributionSpec } from "../../distributions/spec.js";
import { denoise } from "../expression/formula.js";
import { sharedBuffer } from "../model/trace.js";

/** All the points of a sweep ask for the same file. */
const known = new WeakMap<Float64Array, Map<number, DistributionSpec>>();

/** The distribution in which each of the `sorted` values, times `unit`, is equally likely. */
export function empiricalOf(sorted: Float64Array, unit = 1): DistributionSpec {
  const byUnit = known.get(sorted) ?? new Map<number, DistributionSpec>();
  const spec = byUnit.get(unit) ?? tallied(unit === 1 ? sorted : sorted.map((value) => denoise(value * unit)), sorted);
  known.set(sorted, byUnit.set(unit, spec));
  return spec;
}

/** The lists are in the same kind of memory as `source`, so that threads share those of a file. */
function tallied(sorted: Float64Array, source: Float64Array): DistributionSpec {
  const count = sorted.reduce((distinct, value, row) => distinct + Number(value !== sorted[row - 1]), 0);
  if (count === 1) return { dist: "constant", value: sorted[0] + 0 };
  const list = (): number[] | Float64Array =>
    source.buffer instanceof ArrayBuffer ? new Array(count) : new Float64Array(sharedBuffer(8 * count));
  const [values, probabilities] = [list(), list()];
  for (let first = 0, next = 1, index = 0; index < count; next++) {
    if (sorted[next] === sorted[first]) continue;
    values[index] = sorted[first] + 0;
    probabilities[index++] = (next - first) / sorted.length;
    first = next;
  }
  return { dist: "pmf", values, probabilities };
}
